// The clock rises at each change of `tick` and falls by itself, so that a cycle takes one evaluation
// of the model and not two. A trace would not show such a clock, so there it is `tick` itself.
`ifdef TRACED
wire clock = tick;
`else
reg ticked;
initial ticked = 0;
wire clock = tick != ticked;
always @(posedge clock) ticked <= !ticked;
`endif
