// Take any word that was pushed and not refused: it comes out unchanged, in its turn, and once.

(* anyseq *) reg f_choose;
reg f_started = 0;
reg f_following = 0;
reg [WIDTH-1:0] f_word;
reg [DEPTH_LOG2:0] f_held, f_ahead;
wire f_in = push && !full;
wire f_out = pop && ready;

always @(posedge clock) begin
    f_started <= 1;
    f_held <= f_held + f_in - f_out;
    if (!f_following) begin
        f_following <= f_in && f_choose;
        f_word <= newest;
        f_ahead <= f_held - f_out;
    end else if (f_out) begin
        f_following <= f_ahead != 0;
        f_ahead <= f_ahead - 1'd1;
    end
    if (clear) {f_held, f_following} <= 0;
end

wire [DEPTH_LOG2-1:0] f_place = tail + f_ahead;
always @(posedge clock)
    if (!f_started) begin
        assume (clear);
        assert (!f_following);
    end else begin
        assert (f_held == level && full == (f_held == (1 << DEPTH_LOG2) - 1));
        assert (head == tail + level);
        if (ready) assert (f_held != 0);
        if ($past(f_started && f_held != 0 && !f_out && !clear)) assert (ready);
        if (f_following) assert (f_ahead < f_held && words[f_place] == f_word);
        if (f_following && f_ahead == 0 && ready) assert (oldest == f_word);

        cover (f_following && f_ahead == 0 && f_out && push && full);
    end
