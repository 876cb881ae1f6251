`default_nettype none

// What subnyq_system promises at its port, on the settings in settings.hex. +scenario=NAME chooses
// what happens, and +period=TICKS and +sign=-1 say what the settings should give.
module system_bench;
    localparam CLOCK_MHZ = 48, ADC_TICKS = 30, MS = 1000 * CLOCK_MHZ;
    localparam [1:0] TRUSTED = 0, UNSURE = 1;
    localparam LOST_BIT = 1;

    reg clock, reset, restart, zero, home, go, dark, swallow, stray, syncing, judging, strict;
    integer ticks, period, sign, samples, positions, answered_at, soonest, latest;
    string scenario;
    initial forever #1 clock = !clock;

    wire adc_start, sample_tick, out_of_sync, valid, arrived, fault, pending;
    wire [15:0] sin, cos, status;
    wire signed [47:0] position, steps;
    wire signed [31:0] velocity;
    wire trusted = status[1:0] == TRUSTED;
    wire sync = (syncing && ticks % (4 * period) < 7) || stray;
    wire mark = steps >= 229376 && steps < 268698;  // 3.5 to 4.1 periods
    reg [ADC_TICKS-1:0] converting;
    reg [2:0] sampling;
    reg signed [47:0] truth, origin, true_step, fastest_miss;
    wire signed [47:0] speed_miss = 48'(velocity) - true_step;
    wire [31:0] delay = ticks - answered_at;  // from the main sample's `adc_valid`

    always @(posedge clock) begin
        ticks <= ticks + 1;
        converting <= {converting[ADC_TICKS-2:0], adc_start && !swallow};
        sampling <= {sampling[1:0], sample_tick};
        if (sampling[1] && adc_start) answered_at <= ticks + ADC_TICKS;
        if (sampling[2]) begin
            truth <= steps * 48'(sign);
            true_step <= steps * 48'(sign) - truth;
        end
        if (sample_tick && ticks % period != 0) $fatal(1, "a sample at tick %0d", ticks);
        if (ticks == 200 * MS) $fatal(1, "time is up, with status %h", status);
        if (judging) begin
            if (sample_tick) samples <= samples + 1;
            if (valid) positions <= positions + 1;
            if (valid && delay < soonest) soonest <= delay;
            if (valid && delay > latest) latest <= delay;
            if (valid && trusted && speed_miss > fastest_miss) fastest_miss <= speed_miss;
            if (valid && trusted && -speed_miss > fastest_miss) fastest_miss <= -speed_miss;
        end
    end

    // verilator lint_off PINCONNECTEMPTY
    subnyq_system #(.CLOCK_MHZ(CLOCK_MHZ), .HAS_SYNC(1), .SETTINGS_FILE("settings.hex")) system (
        .clock(clock), .reset(reset), .restart(restart),
        .adc_frame_ticks(8'(ADC_TICKS)), .adc_bits(8'd16), .adc_pipelined(1'b0),
        .adc_reset(), .adc_ready(1'b1), .adc_fault(1'b0), .adc_run(), .adc_quiet(),
        .adc_start(adc_start), .adc_valid(converting[ADC_TICKS-1]),
        .adc_sin(dark ? 16'd0 : sin), .adc_cos(dark ? 16'd0 : cos),
        .sync(sync), .sample_tick(sample_tick), .out_of_sync(out_of_sync),
        .valid(valid), .position(position), .velocity(velocity), .status(status),
        .zero(zero), .home(home), .pending(pending), .mark(mark), .trigger(1'b0), .fault(fault),
        .out_a(), .out_b(), .out_z(), .serial_clock(1'b1), .serial_data(),
        .led_alive(), .led_signal(), .led_fault(), .uart_rx(1'b1), .uart_tx(),
        .flash_cs_n(), .flash_sck(), .flash_mosi(), .flash_miso(1'b0)
    );
    // verilator lint_on PINCONNECTEMPTY

    subnyq_encoder_model #(.TOP_SPEED(120e3), .MOVE_MS(20)) encoder (
        .clock(clock), .go(go), .arrived(arrived),
        .convert(adc_start), .sin(sin), .cos(cos), .steps(steps)
    );

    subnyq_judge judge (
        .clock(clock), .check(judging && valid && (strict || trusted)), .trusted(trusted),
        .position(position), .truth(truth - origin), .done(1'b0)
    );

    task automatic pause(input integer count);
        repeat (count) @(negedge clock);
    endtask

    task automatic want(input holds, input string what);
        if (!holds) $fatal(1, "%s, with status %h at tick %0d", what, status, ticks);
    endtask

    // Judges each position from the first that is trusted.
    task automatic lock;
        while (!(valid && trusted)) pause(1);
        pause(1);
        judging = 1;
    endtask

    task automatic finish_move;
        go = 1;
        while (!arrived) pause(1);
        pause(MS);
        while (!valid) pause(1);
        pause(1);
        want(trusted && !fault, "the move should end trusted");
    endtask

    task automatic stay_unsure;
        repeat (MS) begin
            want(status[1:0] == UNSURE && fault, "the status should stay unsure");
            pause(1);
        end
    endtask

    task automatic await_firmware;
        integer asked = ticks;
        want(pending, "the request should be pending");
        while (pending) pause(1);
        $display("served in %0d us", (ticks - asked) / CLOCK_MHZ);
    endtask

    task automatic pulse_zero;
        judging = 0;
        zero = 1;
        pause(1);
        zero = 0;
        origin = truth;
        await_firmware();
        lock();
    endtask

    initial begin
        {clock, restart, zero, home, go, dark, swallow, stray, judging} = 0;
        {ticks, samples, positions, origin, fastest_miss, answered_at, latest} = 0;
        soonest = MS;
        {reset, syncing, strict} = 3'b111;
        if ($value$plusargs("scenario=%s", scenario) == 0) scenario = "track";
        if ($value$plusargs("period=%d", period) == 0) period = 480;
        if ($value$plusargs("sign=%d", sign) == 0) sign = 1;
        pause(16);
        reset = 0;
        want(status[1:0] == UNSURE && fault, "the status should start unsure");

        case (scenario)
            "track": begin
                lock();
                finish_move();
                want(samples == positions, "each sample should give one position");
                $display("velocity at most %0d steps a sample wrong", fastest_miss);
                $display("valid from %0d to %0d ticks after the ADC's", soonest, latest);
            end
            "dropout": begin
                lock();
                {go, strict} = 2'b10;
                pause(7 * MS);
                dark = 1;
                pause(MS / 10);
                dark = 0;
                finish_move();
            end
            "zero_and_restart": begin
                lock();
                finish_move();
                pulse_zero();
                pause(MS);
                {judging, restart} = 2'b01;
                pause(8);
                stay_unsure();
                restart = 0;
                lock();
                pause(MS);
            end
            "home": begin
                lock();
                {judging, home} = 2'b01;
                pause(1);
                home = 0;
                await_firmware();
                finish_move();
                origin = 250675;  // 3.825 periods, where the phase is 45 degrees
                lock();
                pause(MS);
            end
            "missing_result": begin
                lock();
                while (!adc_start) pause(1);
                {go, swallow} = 2'b11;
                pause(1);
                swallow = 0;
                pause(period + 4);
                stay_unsure();
            end
            "stray_sync": begin
                lock();
                while (ticks % period != 100) pause(1);
                want(!out_of_sync, "the samples should be in sync");
                {judging, stray} = 2'b01;
                pause(3);
                stray = 0;
                want(out_of_sync, "the stray edge should show");
                stay_unsure();
            end
            "late_sync": begin
                syncing = 0;
                repeat (30 * MS) begin
                    want(!adc_start && !trusted, "nothing should be sampled before the sync");
                    pause(1);
                end
                while (ticks % (4 * period) != 100) pause(1);
                syncing = 1;
                lock();
                pause(MS);
            end
            "refused": begin
                while (!status[LOST_BIT]) begin
                    want(!trusted && fault, "nothing should be trusted on refused settings");
                    pause(1);
                end
                repeat (5 * MS) begin
                    want(status[LOST_BIT] && fault, "refused settings should be lost");
                    pause(1);
                end
                pulse_zero();
                finish_move();
            end
            default: $fatal(1, "no scenario %s", scenario);
        endcase
        $display("passed");
        $finish;
    end
endmodule

`default_nettype wire
