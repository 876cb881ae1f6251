// Fills the start of the RAM at power-up, which spares the simulation the copy from flash.
`ifndef NETLIST
integer word;
initial
    for (word = 0; preloads_ram && word < 104 * 256; word = word + 1)
        if (word[14]) top.subnyq.system.processor.ram.high.words[word[13:0]] = ram_image[32*word+:32];
        else top.subnyq.system.processor.ram.low.words[word[13:0]] = ram_image[32*word+:32];
`endif
