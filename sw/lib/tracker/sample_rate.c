#include "sample_rate.h"

uint32_t samples_in(struct sample_rate rate, uint32_t microseconds, uint32_t fewest,
                    uint32_t most) {
    uint32_t ticks = (uint32_t)((uint64_t)rate.clock_hz * microseconds / 1000000);
    return least(greatest(ticks / rate.period_ticks, fewest), most);
}

uint64_t gain_over(struct sample_rate rate, uint64_t per_second, uint32_t samples) {
    const uint64_t ceiling = UINT64_C(1) << 60;
    if (per_second == 0) { /* the divisions are slow on a small core */
        return 0;
    }
    if (per_second >= ceiling / samples ||
        per_second * samples / rate.clock_hz >= ceiling / rate.period_ticks) {
        return ceiling;
    }
    uint64_t whole = per_second * samples / rate.clock_hz;
    uint64_t rest = (uint32_t)per_second * samples - (uint32_t)whole * rate.clock_hz;
    return whole * rate.period_ticks +
           (rest * rate.period_ticks + rate.clock_hz - 1) / rate.clock_hz;
}
