#ifndef TESTS_COSIM_TOP_RATE_H
#define TESTS_COSIM_TOP_RATE_H

#include "tests/cosim/rig.h"

/* Sets the highest rate that the board takes with its other settings, and returns it in hertz. */
static inline double rig_set_top_rate(struct rig *rig) {
    struct client *client = &rig->bench.client;
    struct setting_entry period = setting_entry_of(SETTING_PERIOD, 1);
    assert_false(client_request(client, REQUEST_SET, &period, sizeof period, &rig->error));
    assert_int_equal(client->refusal.reason, REFUSED_TOO_LOW);
    period = setting_entry_of(SETTING_PERIOD, client->refusal.limit);
    assert_done(rig, client_request(client, REQUEST_SET, &period, sizeof period, &rig->error));
    assert_done(rig, client_get_info(client, &rig->error));
    return (double)client->info.clock_hz / client->info.period_ticks;
}

#endif
