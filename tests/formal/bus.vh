// Every access is answered, and with the word of the right address.

reg f_started = 0;
always @(posedge clock) f_started <= 1;
always @* assume (reset == !f_started);

// Wishbone masters: a request stands until it is answered, and a burst counts through one line.
always @(posedge clock)
    if (!f_started || $past(reset)) assume (!fetch_strobe && !data_strobe);
    else begin
        if ($past(fetch_strobe && !fetch_answer))
            assume (fetch_strobe && $stable({fetch_address, fetch_more}));
        if ($past(fetch_strobe && fetch_answer && fetch_more))
            assume (fetch_strobe && fetch_address == $past(fetch_address) + 1'd1);
        if ($past(data_strobe && !data_answer))
            assume (data_strobe && $stable({data_address, data_more, data_write}));
        if ($past(data_strobe && data_answer && data_more))
            assume (data_strobe && !data_write && data_address == $past(data_address) + 1'd1);
    end

always @* begin
    if (fetch_more) assume (fetch_address[2:0] != 7);
    if (data_more) assume (data_address[2:0] != 7 && !data_write);
end

always @(posedge clock)
    if (f_started) begin
        if (data_strobe && data_write) assert (data_answer && store && address == data_address);
        if (!data_strobe || !data_write) assert (!store);

        if (data_strobe && $past(data_strobe && (!data_answer || data_more))) assert (data_answer);
        if (data_strobe && !data_write) assert (data_answer == loaded);
        if (loaded) assert (data_strobe && !data_write && $past(address) == data_address);

        // A fetch waits only for data accesses. The core runs out of those while it has no code.
        if ($past(fetch_strobe && (!fetch_answer || fetch_more) && !data_strobe))
            assert (fetch_answer);
        if (fetch_answer) assert (fetch_strobe && $past(address) == fetch_address);

        cover (fetch_answer && $past(fetch_answer) && store);
        cover (loaded && $past(loaded) && fetch_strobe);
    end
