// Fills the start of the RAM at power-up, which spares the simulation the copy from flash. The image
// comes by its address in the harness, since Verilator 5.052 compares every input at every tick.
`ifndef NETLIST
integer word;
reg [31:0] preloaded;
initial
    for (word = 0; word < image_words; word = word + 1) begin
        preloaded = $c32("reinterpret_cast<const uint32_t *>(", image_address, ")[", word, "]");
        if (word[14]) top.subnyq.system.processor.ram.high.words[word[13:0]] = preloaded;
        else top.subnyq.system.processor.ram.low.words[word[13:0]] = preloaded;
    end
`endif
