// Main samples are evenly spaced whatever is written, and no two conversions are within a frame.
// `run` starts low, and `hold` comes only before sample 0. Nothing else is constrained.

(* anyconst *) reg [7:0] f_frame;
reg f_started = 0;
reg f_ran = 0;      // `run` was high in the last tick
reg f_wrapped = 0;  // since `run` rose
reg f_sampled = 0;
reg [19:0] f_last_tick;     // as it was when `run` rose
reg [20:0] f_since_main;
reg [7:0] f_since_any = 255;  // stops at 255
wire [20:0] f_period = f_last_tick < f_frame ? f_frame : f_last_tick + 21'd1;

always @(posedge clock) begin
    f_started <= 1;
    f_ran <= run;
    f_wrapped <= run && (f_wrapped || wrap);
    f_sampled <= run && (f_sampled || main);
    if (!f_ran) f_last_tick <= last_tick;
    f_since_main <= main ? 1 : f_since_main + 1'd1;
    if (f_started) f_since_any <= main || witness ? 1 : f_since_any + (f_since_any != 255);
end

always @* begin
    assume (frame_ticks == f_frame && f_frame >= 4);
    if (!f_started) assume (!run);
    if (f_wrapped) assume (!hold);

    if (f_sampled) assert (main == (f_since_main == f_period));
    if (f_started && (main || witness)) assert (f_since_any >= f_frame && !(main && witness));

    cover (f_sampled && main && f_since_any == f_frame && f_since_main == 2 * f_frame);
    cover (f_sampled && main && f_last_tick < 2);
    cover (f_sampled && run && write && reg_address == `SUBNYQ_REG_LAST_TICK &&
           write_data != last_tick);
end

// What induction needs to know besides.
wire [20:0] f_to_main = main ? 0 : wrapped ? 1 : f_wrapped ? f_period + 1'd1 - tick :
                        clear_behind ? 2 : f_frame + 1'd1 - tick;
always @*
    if (!f_started) assert (!f_ran && !f_wrapped && !f_sampled && f_since_any == 255);
    else begin
        if (f_ran) assert (f_last_tick == last_tick);
        else assert (tick == 0 && !clear_behind && !f_wrapped && !witness);
        if (f_wrapped) assert (tick < f_period);
        assert (remaining == (f_wrapped && tick < f_last_tick ? f_last_tick - tick : 0));
        if (f_wrapped || !clear_behind) assert (clear_behind == (tick >= f_frame - 1));
        if (f_wrapped) assert (allowed == (tick >= f_frame));
        else assert (!planned && !f_sampled);
        assert (wrapped == (f_wrapped && tick == 0));
        assert (main == (f_wrapped && tick == 1));
        if (f_wrapped && tick > 1) assert (f_sampled && f_since_main == tick - 1);
        else if (f_sampled) assert (f_since_main == f_period + tick - 1);
        assert (f_since_any + f_to_main >= f_frame);
        if (planned && tick > 1) assert (f_since_any == (tick > 255 ? 255 : tick - 1));
        if (planned && tick > 1) assert (witness_tick == slots[slot]);
        if (witness) assert (planned && tick > f_frame && f_to_main >= f_frame);
        if (witness) assert (tick == witness_tick + 21'd1);
    end
