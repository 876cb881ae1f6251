`default_nettype none

// Puts the core's two Wishbone masters on one port, whose reads take a tick at every address.
//
// Data goes first. A store is answered at once and a load a tick later, and a cache refill then
// gets a word each tick, because the port is given the address after the one being answered.
module subnyq_bus (
    input wire clock,
    input wire reset,

    input wire fetch_strobe,
    input wire fetch_more,  // a burst goes on after this word
    input wire [29:0] fetch_address,
    output reg fetch_answer,

    input wire data_strobe,
    input wire data_more,
    input wire data_write,
    input wire [29:0] data_address,
    output wire data_answer,

    output wire [29:0] address,  // in words
    output wire store
);
    reg loaded;  // the port's read data answers a load of `data_address`
    wire load = data_strobe && !data_write && (!loaded || data_more);
    wire fetch = fetch_strobe && (!fetch_answer || fetch_more);
    wire for_data = store || load;

    // A burst is one line of 8 words, from its start.
    wire [2:0] data_word = data_address[2:0] + {2'd0, loaded && data_more};
    wire [2:0] fetch_word = fetch_address[2:0] + {2'd0, fetch_answer};

    assign store = data_strobe && data_write;
    assign address = for_data ? {data_address[29:3], data_word} : {fetch_address[29:3], fetch_word};
    // The core ignores an answer to no strobe, and this keeps the strobe out of its stall logic.
    assign data_answer = data_write || loaded;

    always @(posedge clock) begin
        loaded <= !reset && load;
        fetch_answer <= !reset && fetch && !for_data;
    end
endmodule

`default_nettype wire
