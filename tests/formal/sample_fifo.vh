// Take any sample number. Whenever the overflow is clear and that number lies from tail to head, its
// entry reads as that very sample: so no word is lost, repeated or reordered unnoticed.

(* anyconst *) reg [15:0] f_number;
reg f_started = 0;
reg f_measuring = 0;
reg [15:0] f_count, f_tail;
reg [31:0] f_codes;
reg [15:0] f_phase, f_magnitude, f_witness;
reg [2:0] f_flags;
reg f_witnessed, f_has_codes;
reg f_dropped;  // some field of that sample

wire f_current = f_count == f_number;
wire [15:0] f_level = f_count - f_tail;
wire [15:0] f_offset = f_number - f_tail;
wire f_waiting = f_offset < f_level;
wire f_moves_tail = write && reg_address == `SUBNYQ_REG_FIFO_TAIL;
wire f_clears = f_moves_tail && write_data[`SUBNYQ_FIFO_OVERFLOW_BIT];
wire [15:0] f_advance = write_data[15:0] - f_tail;
wire [DEPTH_LOG2-1:0] f_entry = f_number[DEPTH_LOG2-1:0];

always @(posedge clock) begin
    f_started <= 1;
    if (valid) f_measuring <= 1;
    if (done) f_measuring <= 0;
    if (f_moves_tail) f_tail <= write_data[15:0];
    if (main_comes) f_count <= f_count + 1'd1;
    if (main_comes && f_count + 1'd1 == f_number) {f_witnessed, f_has_codes, f_dropped} <= 0;
    if (f_current) begin
        if (codes_come) {f_has_codes, f_codes} <= {1'b1, cos, sin};
        if (witness_comes) {f_witnessed, f_witness} <= {1'b1, phase};
        if (main_comes) {f_phase, f_magnitude, f_flags} <= {phase, magnitude, clipped, loud, faint};
        if ((codes_come || done) && full) f_dropped <= 1;
    end
    if (!run) {f_measuring, f_count, f_tail, f_witnessed, f_has_codes, f_dropped} <= 0;
end

always @* begin
    if (!f_started) assume (!run);
    // `measure` takes one conversion at a time.
    assume (f_measuring ? !valid : !done);
    // Firmware keeps to subnyq_registers.vh: the tail never passes the head, and a clear gives up what was
    // dropped and all but a FIFO's worth. It comes before the 16-bit counts are half a turn apart.
    if (f_moves_tail) assume (f_advance <= f_level);
    if (f_clears) assume (f_level - f_advance < DEPTH);
    if (f_clears && f_waiting && f_dropped) assume (f_advance > f_offset);
    assume (f_level < 16'h8000);
end

reg f_reading = 0;
reg [31:0] f_wanted, f_mask;
always @(posedge clock) begin
    f_reading <= f_started && !overflow && f_waiting && read_address[DEPTH_LOG2+1:2] == f_entry;
    case (read_address[1:0])
        0: {f_mask, f_wanted} <= {32'hFFFFF, 12'd0, f_witnessed, f_flags, f_phase};
        1: {f_mask, f_wanted} <= {16'hFFFF, {16{f_witnessed}}, f_magnitude, f_witness};
        default: {f_mask, f_wanted} <= {32'hFFFFFFFF, f_codes};
    endcase
end

always @*
    if (f_started) begin
        assert (head == f_count);
        if (f_reading) assert (((read_data ^ f_wanted) & f_mask) == 0);
        if (overflow) assert (irq);

        cover (f_reading && f_witnessed && f_number > DEPTH && reading_odd);
        cover (overflow && f_clears && spoilt);
    end

// What induction needs to know besides.
wire [15:0] f_age = f_count - f_number;
wire f_intact = !f_dropped && (f_current || f_waiting && (!overflow || f_age < DEPTH));
always @*
    if (!f_started) assert (!f_reading && !f_measuring);
    else begin
        assert (tail == f_tail[DEPTH_LOG2:0]);
        if (!overflow) assert (f_level <= DEPTH && !(f_waiting && f_dropped));
        if (f_current) assert (witnessed == f_witnessed);
        if (f_current && f_dropped) assert (spoilt);
        if (f_current && f_measuring && !measuring_witness || f_waiting) assert (f_has_codes);
        if (f_intact && f_has_codes) assert (even_words[{f_entry, 1'b1}] == f_codes);
        if (f_intact && f_witnessed) assert (odd_words[f_entry][15:0] == f_witness);
        if (f_intact && f_waiting)
            assert ({odd_words[f_entry][31:16], even_words[{f_entry, 1'b0}][19:0]}
                    == {f_magnitude, f_witnessed, f_flags, f_phase});
    end
