/* The search for rests passes over whole blocks of motion, and must find the same without that. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>

#include "sim/inputs/noise.h"
#include "sw/host/track/rests.h"

/* Last, since it has a macro named fail(). */
#include <cmocka.h>

enum {
    SAMPLES = 200 * UNWRAP_BLOCK,
    BEFORE = 2 /* positions that may be read before a block */
};

static int64_t positions[BEFORE + SAMPLES];

/* Ramps, cruises and rests, either way and up to 3 periods a sample, with a tremor. */
static void make_motion(uint64_t seed) {
    double position = 0, speed = 0, from = 0, to = 0;
    const double tremor = 0.001 * (double)(seed % 8);
    const size_t leg = 2000 + 97 * seed;
    for (size_t i = 0; i < SAMPLES; i++) {
        if (i % leg == 0) {
            const uint64_t choice = noise_bits(seed, i);
            from = speed;
            to = choice % 3 == 0 ? 0 : choice % 3 == 1 ? to : (double)(choice % 6001) / 1000 - 3;
        }
        speed = from + (to - from) * (double)(i % leg + 1) / (double)leg;
        position += speed;
        positions[BEFORE + i] =
            llround((position + tremor * creal(noise_pair(seed, i))) * SUBNYQ_STEPS_PER_PERIOD);
    }
}

static void find(struct rests *rests, size_t block, uint64_t first) {
    rests_begin(rests);
    for (size_t i = 0; i < SAMPLES; i += block) {
        rests_add(rests, &(struct unwrapped){i, block, positions + BEFORE + i, NULL}, first);
    }
    rests_end(rests, SAMPLES);
}

static void whole_blocks_give_what_short_ones_do(void **state) {
    (void)state;
    static struct rests fast, slow;
    size_t found = 0;
    for (uint64_t seed = 0; seed < 24; seed++) {
        make_motion(seed);
        find(&fast, UNWRAP_BLOCK, seed % 5);
        find(&slow, UNWRAP_BLOCK / 2, seed % 5);
        for (int band = 0; band < REST_BANDS; band++) {
            assert_int_equal(fast.bands[band].runs, slow.bands[band].runs);
        }
        assert_int_equal(fast.starts_from_rest, slow.starts_from_rest);
        assert_int_equal(fast.count, slow.count);
        for (size_t i = 0; i < fast.count; i++) {
            assert_int_equal(fast.items[i].speed, slow.items[i].speed);
            assert_true(fast.items[i].from <= slow.items[i].to &&
                        slow.items[i].from <= fast.items[i].to);
        }
        found += fast.count;
    }
    assert_true(found > 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(whole_blocks_give_what_short_ones_do)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
