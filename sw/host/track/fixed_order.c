#include "sw/host/track/fixed_order.h"

#include "sw/host/track/reel.h"

struct fixed_order {
    struct subnyq_tracker tracker;
    bool has_begun;
    uint64_t start_speed, line; /* the positions wrap, as the tracker's do */
    int64_t positions[2 + UNWRAP_BLOCK];
    uint16_t flags[UNWRAP_BLOCK];
};

/* Returns false, and leaves the tracker alone, if any sample would be flagged. */
static bool take_plain_block(struct fixed_order *self, const uint32_t *words, size_t count) {
    uint16_t phases[UNWRAP_BLOCK];
    uint32_t marks = 0;
    for (size_t i = 0; i < count; i++) {
        phases[i] = (uint16_t)(words[i] - self->line - (i + 1) * self->start_speed);
        marks |= words[i];
    }
    struct subnyq_tracker trial = self->tracker;
    if (!self->has_begun || marks & (WORD_MISSING | SUBNYQ_SAMPLE_CLIPPED) ||
        subnyq_unwrap(&trial, phases, self->positions + 2, count)) {
        return false;
    }
    self->tracker = trial;
    for (size_t i = 0; i < count; i++) {
        self->line += self->start_speed;
        self->positions[2 + i] = (int64_t)((uint64_t)self->positions[2 + i] + self->line);
        self->flags[i] = 0;
    }
    return true;
}

static void take_sample(struct fixed_order *self, uint32_t word, size_t index) {
    int64_t *position = &self->positions[2 + index];
    self->line += self->has_begun ? self->start_speed : 0;
    if (!self->has_begun && !(word & WORD_MISSING)) {
        self->has_begun = true;
        self->line = (uint16_t)word;
    }
    const uint32_t marks = word & (WORD_MISSING | SUBNYQ_SAMPLE_CLIPPED);
    const struct subnyq_sample sample = {.word = marks | (uint16_t)(word - self->line)};
    self->flags[index] = (uint16_t)subnyq_track(&self->tracker, &sample, 1);
    *position = (int64_t)((uint64_t)self->tracker.state.position + self->line);
}

bool fixed_order_run(const struct phase_source *source, unsigned order, int64_t start_speed,
                     const struct position_sink *sink, bool *is_lost, struct error *error) {
    struct fixed_order self;
    self.has_begun = false;
    self.start_speed = (uint64_t)start_speed;
    self.line = 0;
    if (!subnyq_init(&self.tracker, &(struct subnyq_config){.order = order})) {
        return fail_usage(error, "the order must be from 1 to %d", SUBNYQ_ORDER_MAX);
    }
    source->rewind(source->self);
    struct unwrapped block = {0, UNWRAP_BLOCK, self.positions + 2, self.flags};
    for (; block.count == UNWRAP_BLOCK; block.first += block.count) {
        uint32_t words[UNWRAP_BLOCK];
        if (!source->read(source->self, words, &block.count, error)) {
            return false;
        }
        if (block.count == 0) {
            break;
        }
        if (!take_plain_block(&self, words, block.count)) {
            for (size_t i = 0; i < block.count; i++) {
                take_sample(&self, words[i], i);
            }
        }
        if (block.first == 0) {
            self.positions[1] = self.positions[2] - start_speed;
            self.positions[0] = self.positions[1] - start_speed;
        }
        if (!sink->take(sink->self, &block, error)) {
            return false;
        }
        self.positions[0] = self.positions[block.count];
        self.positions[1] = self.positions[block.count + 1];
    }
    *is_lost = self.tracker.state.flags & SUBNYQ_LOST;
    return true;
}
