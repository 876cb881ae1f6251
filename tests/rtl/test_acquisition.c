/* From the ADC's pins to the FIFO. The input differs at every tick, so a right sample was also
 * taken at the right instant. */
#include "sim/inputs/noise.h"
#include "sw/lib/signal/phase.h"
#include "tests/rtl/jig.h"

static const struct phase_bank plain = {PHASE_UNIT_GAIN, 0, 0, 0, 1000, 14000, 32000};

static void write_bank(struct jig *jig, unsigned index, const struct phase_bank *bank) {
    const unsigned base = REG_BANKS + BANK_WORDS * index;
    jig_write(jig, base + BANK_GAIN, (uint16_t)bank->gain);
    jig_write(jig, base + BANK_CROSS, (uint16_t)bank->cross);
    jig_write(jig, base + BANK_SIN_BIAS, (uint16_t)bank->sin_bias);
    jig_write(jig, base + BANK_COS_BIAS, (uint16_t)bank->cos_bias);
    jig_write(jig, base + BANK_FAINT_BELOW, bank->faint_below);
    jig_write(jig, base + BANK_LOUD_ABOVE, bank->loud_above);
    jig_write(jig, base + BANK_CLIPPED_FROM, bank->clipped_from);
}

/* Fills one table, and puts it in use. */
static void write_table(struct jig *jig, unsigned index, const struct phase_table *table) {
    for (unsigned i = 0; i < TABLE_SEGMENTS; i++) {
        const struct phase_segment segment =
            phase_segment_of(i, table->error[i], table->error[(i + 1) % TABLE_SEGMENTS]);
        jig_write(jig, REG_TABLE_PLACE, index * TABLE_SEGMENTS + i);
        jig_write(jig, REG_TABLE_SEGMENT, segment.start | (uint32_t)segment.rise << TABLE_RISE_LSB);
    }
    jig_write(jig, REG_TABLE_PLACE, (index ^ 1) * TABLE_SEGMENTS);
}

static struct subnyq_sample expected(struct jig *jig, const struct phase_bank *bank,
                                     uint64_t ticks) {
    const struct codes codes = jig_codes(jig, ticks);
    return phase_measure(bank, codes.sin, codes.cos);
}

static bool same(struct subnyq_sample a, struct subnyq_sample b) {
    return a.word == b.word && a.magnitude == b.magnitude && a.sin == b.sin && a.cos == b.cos;
}

static void assert_same(struct subnyq_sample a, struct subnyq_sample b) {
    if (!same(a, b)) {
        fail_msg("word %#x, magnitude %u, codes %d %d; wanted %#x, %u, %d %d", a.word, a.magnitude,
                 a.sin, a.cos, b.word, b.magnitude, b.sin, b.cos);
    }
}

static void check_samples(struct jig *jig, const struct phase_bank *bank, uint64_t period,
                          uint32_t count) {
    for (uint32_t n = 0; n < count; n++) {
        assert_same(jig_sample(jig, n), expected(jig, bank, n * period));
        jig_write(jig, REG_FIFO_TAIL, n + 1);
    }
}

/* Every third bank is at the limits that registers.vh allows, and about half are coarse. */
static struct phase_bank random_bank(uint64_t index) {
    const uint64_t bits = noise_bits(3, index);
    const uint64_t limits = noise_bits(4, index);
    struct phase_bank bank = {(int16_t)bits,         0,
                              (int16_t)(bits >> 16), (int16_t)(bits >> 32),
                              limits & 0x1FFF,       limits >> 16 & 0x3FFF,
                              limits >> 32 & 0x7FFF};
    int32_t room = 32767 - (bank.gain < 0 ? ~bank.gain : bank.gain) - (bank.gain < 0);
    bank.cross = (int16_t)(room * (int16_t)(bits >> 48) / 32768);
    if (index % 3 == 0) {
        bank.cross = (int16_t)(bank.cross < 0 ? -room : room);
        bank.sin_bias = bank.sin_bias < 0 ? INT16_MIN : INT16_MAX;
        bank.cos_bias = bank.cos_bias < 0 ? INT16_MIN : INT16_MAX;
    }
    return bank;
}

static void equals_the_model_at_the_top_rate(struct jig *jig) {
    for (unsigned round = 0; round < 30; round++) {
        const struct phase_bank bank = random_bank(round);
        write_bank(jig, round % 2, &bank);
        jig_start(jig, jig->frame_ticks, round % 2);
        check_samples(jig, &bank, jig->frame_ticks, 100);
    }
}

static void thresholds_are_exact(struct jig *jig) {
    const struct subnyq_sample first = expected(jig, &plain, 0);
    const int sin = first.sin < 0 ? ~first.sin : first.sin;
    const int cos = first.cos < 0 ? ~first.cos : first.cos;
    for (int by = -1; by <= 1; by++) {
        struct phase_bank bank = plain;
        bank.faint_below = bank.loud_above = (uint16_t)(first.magnitude + by);
        bank.clipped_from = (uint16_t)((sin > cos ? sin : cos) + by);
        write_bank(jig, 0, &bank);
        jig_start(jig, 200, 0);
        assert_int_equal(jig_sample(jig, 0).word & 0xFFFF0000,
                         (by > 0 ? SUBNYQ_SAMPLE_FAINT : SUBNYQ_SAMPLE_CLIPPED) |
                             (by < 0 ? SUBNYQ_SAMPLE_LOUD : 0));
    }
}

static void a_sample_never_mixes_banks(struct jig *jig) {
    const struct phase_bank banks[2] = {random_bank(1), random_bank(2)};
    write_bank(jig, 0, &banks[0]);
    write_bank(jig, 1, &banks[1]);
    const uint64_t period = jig->frame_ticks + 1;
    jig_start(jig, (uint32_t)period, 0);
    while (jig_tick(jig) < jig->front_end.origin + 200 * period) {
        const uint64_t bits = noise_bits(5, jig_tick(jig));
        jig_write(jig, REG_CONTROL, 1 << CONTROL_RUN_BIT | (bits & 1 << CONTROL_BANK_BIT));
        jig_wait(jig, bits >> 62);
    }
    unsigned from_second = 0;
    for (uint32_t n = 0; n < 190; n++) {
        const struct subnyq_sample sample = jig_sample(jig, n);
        const bool second = same(sample, expected(jig, &banks[1], n * period));
        assert_true(second || same(sample, expected(jig, &banks[0], n * period)));
        from_second += second;
    }
    assert_in_range(from_second, 50, 140);
}

/* Its segments rise by anything from 1 to 1023 steps. */
static struct phase_table random_table(uint64_t index) {
    struct phase_table table;
    for (unsigned i = 0; i < PHASE_SEGMENTS; i++) {
        table.error[i] = (int16_t)((int16_t)noise_bits(6, index) / 4 +
                                   (int)(noise_bits(7 + index, i) % PHASE_SEGMENT_STEPS));
    }
    return table;
}

/* Each table is written while the other is in use, at the top rate with witnesses. */
static void the_phase_table_changes_at_one_instant(struct jig *jig) {
    const uint64_t period = 2 * (uint64_t)jig->frame_ticks + 1;
    jig_write(jig, REG_WITNESS_EVERY, 1);
    for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
        jig_write(jig, REG_WITNESS_TICKS + slot, jig->frame_ticks);
    }
    struct phase_table tables[2] = {0};
    for (unsigned round = 1; round <= 8; round++) {
        tables[0] = tables[1];
        tables[1] = random_table(round);
        jig_start(jig, (uint32_t)period, 0);
        write_table(jig, round % 2, &tables[1]);
        const uint32_t switched = jig_read(jig, REG_FIFO_HEAD);
        assert_in_range(switched, 2, 100);
        for (uint32_t n = 1; n < 150; n++) {
            const struct subnyq_sample sample = jig_sample(jig, n);
            const uint64_t witness_at = (n - 1) * period + jig->frame_ticks;
            const uint16_t main = (uint16_t)expected(jig, &plain, n * period).word;
            const uint16_t witness = (uint16_t)expected(jig, &plain, witness_at).word;
            if (n + 1 < switched || n > switched) {
                const struct phase_table *table = &tables[n > switched];
                assert_int_equal((uint16_t)sample.word, phase_correct(table, main));
                assert_int_equal(sample.witness, phase_correct(table, witness));
            }
        }
    }
}

/* The periods cross every point at which the AD7380 gains room for a read-out frame. */
static void every_short_period_works(struct jig *jig) {
    for (uint32_t period = jig->frame_ticks; period < jig->frame_ticks + 60; period++) {
        jig_start(jig, period, 0);
        check_samples(jig, &plain, period, 6);
    }
    jig_start(jig, 1, 0);
    check_samples(jig, &plain, jig->frame_ticks, 6);
}

static void a_result_does_not_wait_for_the_next_sample(struct jig *jig) {
    jig_write(jig, REG_FIFO_THRESHOLD, 0);
    jig_start(jig, 1000, 0);
    while (!jig->puppet->interrupt) {
        jig_wait(jig, 1);
    }
    const uint64_t latency = jig_tick(jig) - jig->front_end.origin;
    print_message("%u ticks from the instant to the interrupt\n", (unsigned)latency);
    assert_in_range(latency, jig->frame_ticks, jig->frame_ticks + 42);
}

static void check_witnesses(struct jig *jig, uint64_t period, uint32_t every, uint32_t count) {
    const uint32_t choices = (uint32_t)period - 2 * jig->frame_ticks + 1;
    uint32_t ticks[SUBNYQ_WITNESS_SLOTS] = {0, choices - 1};
    jig_write(jig, REG_CONTROL, 0);
    jig_write(jig, REG_WITNESS_EVERY, every);
    for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
        const uint32_t choice = (uint32_t)noise_bits(period, slot) % choices;
        ticks[slot] += jig->frame_ticks + (slot < 2 ? 0 : choice);
        jig_write(jig, REG_WITNESS_TICKS + slot, ticks[slot]);
    }
    jig_start(jig, (uint32_t)period, 0);
    for (uint32_t n = 0; n < count; n++) {
        const struct subnyq_sample sample = jig_sample(jig, n);
        struct subnyq_sample wanted = expected(jig, &plain, n * period);
        if (n > 0 && (n - 1) % every == 0) {
            const uint32_t slot = (n - 1) / every % SUBNYQ_WITNESS_SLOTS;
            const uint32_t word = expected(jig, &plain, (n - 1) * period + ticks[slot]).word;
            assert_int_equal(sample.witness, word & 0xFFFF);
            wanted.word |= SUBNYQ_SAMPLE_WITNESS | slot << SUBNYQ_SAMPLE_SLOT_SHIFT;
            if (word & (SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD)) {
                wanted.word |= SUBNYQ_SAMPLE_WITNESS_BAD;
            }
        }
        assert_same(sample, wanted);
        jig_write(jig, REG_FIFO_TAIL, n + 1);
    }
}

static void witnesses_keep_their_slots(struct jig *jig) {
    for (uint32_t extra = 0; extra < 70; extra++) {
        check_witnesses(jig, 2 * jig->frame_ticks + extra, 1, 11);
    }
    check_witnesses(jig, 1000, 3, 30);
    check_witnesses(jig, 2 * jig->frame_ticks + 1, 255, 260);
}

static void a_crowding_witness_is_left_out(struct jig *jig) {
    const uint32_t period = 400;
    const uint32_t bad_slots[] = {0, jig->frame_ticks - 1, period - jig->frame_ticks + 1, period};
    for (size_t i = 0; i < 4; i++) {
        jig_write(jig, REG_CONTROL, 0);
        jig_write(jig, REG_WITNESS_EVERY, 1);
        jig_write(jig, REG_WITNESS_TICKS, bad_slots[i]);
        jig_start(jig, period, 0);
        check_samples(jig, &plain, period, 4);
    }
}

static void a_restart_leaves_nothing_behind(struct jig *jig) {
    const uint32_t period = jig->frame_ticks + 40;
    for (uint32_t delay = 0; delay < period; delay++) {
        jig_start(jig, period, 0);
        check_samples(jig, &plain, period, 2);
        jig_wait(jig, delay);
    }
}

static void overflow_is_seen_and_spares_the_entries(struct jig *jig) {
    const uint64_t period = 200;
    jig_write(jig, REG_FIFO_THRESHOLD, 127);
    jig_write(jig, REG_INDICATORS, 1 << INDICATOR_TRUSTED_BIT);
    jig_start(jig, (uint32_t)period, 0);
    jig_sample(jig, 126);
    assert_false(jig->puppet->interrupt);
    jig_sample(jig, 127);
    assert_true(jig->puppet->interrupt);
    jig_sample(jig, FIFO_DEPTH - 1);
    assert_int_equal(jig_read(jig, REG_FIFO_HEAD), FIFO_DEPTH);
    jig_sample(jig, FIFO_DEPTH + 9);
    assert_int_equal(jig_read(jig, REG_FIFO_HEAD), 1U << FIFO_OVERFLOW_BIT | (FIFO_DEPTH + 10));
    assert_true(wires_high(&jig->board.wires, PIN_FAULT));
    check_samples(jig, &plain, period, FIFO_DEPTH);

    assert_true(jig->puppet->interrupt);
    const uint32_t head = jig_read(jig, REG_FIFO_HEAD) & 0xFFFF;
    jig_write(jig, REG_FIFO_TAIL, 1U << FIFO_OVERFLOW_BIT | head);
    assert_same(jig_sample(jig, head), expected(jig, &plain, head * period));
    assert_false(jig->puppet->interrupt);
}

static void events_are_stamped_to_the_tick(struct jig *jig) {
    const uint32_t period = 120;
    struct wires *wires = &jig->board.wires;
    jig_start(jig, period, 0);
    for (unsigned i = 0; i < 200; i++) {
        jig_wait(jig, i % 7);
        wires->levels ^= i % 3 ? PIN_MARK : PIN_TRIGGER;
        const uint64_t ticks = wires->tick - jig->front_end.origin + EVENT_LAG_TICKS;
        jig_wait(jig, 6);
        assert_true(jig_status(jig, STATUS_EVENT_READY_BIT));
        assert_int_equal(jig_read(jig, REG_EVENT),
                         ticks % period << EVENT_TICKS_LSB | ticks / period << EVENT_SAMPLE_LSB |
                             (uint64_t)wires_high(wires, PIN_MARK) << EVENT_MARK_BIT |
                             (uint64_t)wires_high(wires, PIN_TRIGGER) << EVENT_TRIGGER_BIT);
        assert_int_equal(jig_status(jig, STATUS_MARK_BIT), wires_high(wires, PIN_MARK));
    }
    assert_false(jig_status(jig, STATUS_EVENT_OVERFLOW_BIT));

    for (unsigned i = 0; i < 100; i++) {
        wires->levels ^= PIN_MARK;
        jig_wait(jig, 1);
    }
    unsigned kept = 0;
    uint32_t status;
    while ((status = jig_read(jig, REG_STATUS)) >> STATUS_EVENT_READY_BIT & 1) {
        jig_read(jig, REG_EVENT);
        kept++;
    }
    assert_in_range(kept, 31, 33);
    assert_true(status >> STATUS_EVENT_OVERFLOW_BIT & 1);
    assert_false(jig_status(jig, STATUS_EVENT_OVERFLOW_BIT));
}

/* One power-up serves them all, since the AD7380's takes a million ticks. */
static void test_acquisition(void **state) {
    void (*const checks[])(struct jig *) = {
        equals_the_model_at_the_top_rate, thresholds_are_exact,
        a_sample_never_mixes_banks,       the_phase_table_changes_at_one_instant,
        every_short_period_works,         a_result_does_not_wait_for_the_next_sample,
        witnesses_keep_their_slots,       a_crowding_witness_is_left_out,
        a_restart_leaves_nothing_behind,  overflow_is_seen_and_spares_the_entries,
        events_are_stamped_to_the_tick,
    };
    struct jig *jig = *state;
    jig_wait_for_adc(jig);
    for (size_t i = 0; i < sizeof checks / sizeof *checks; i++) {
        jig_write(jig, REG_WATCHDOG, 0);
        jig_write(jig, REG_CONTROL, 0);
        jig_write(jig, REG_WITNESS_EVERY, 0);
        write_bank(jig, 0, &plain);
        write_table(jig, 0, &(struct phase_table){0});
        checks[i](jig);
    }
}

int main(int argc, char **argv) {
    struct CMUnitTest tests[] = {cmocka_unit_test(test_acquisition)};
    return jig_main(argc, argv, tests, 1);
}
