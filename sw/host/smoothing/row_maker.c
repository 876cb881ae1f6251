#include "sw/host/smoothing/row_maker.h"

#include <math.h>

#include "sw/client/steps.h"
#include "sw/lib/protocol/flags.h"

enum {
    /* With these, the position does not go on from the last, */
    JUMPED = FLAG_PRESET | SUBNYQ_REPAIRED | FLAG_GAP,
    /* and with these it may not, if it is `lost`: nothing then holds the count. */
    ADRIFT = SUBNYQ_UNSURE | SUBNYQ_MARGIN | SUBNYQ_LIMIT | SUBNYQ_NO_SIGNAL,
    /* A sum holds the phases that the tracker passed over. */
    PASSED_OVER = SUBNYQ_BRIDGED | SUBNYQ_NO_SIGNAL,
};

void row_maker_begin(struct row_maker *maker, const struct row_recipe *recipe) {
    *maker = (struct row_maker){.recipe = *recipe};
    if (recipe->bandwidth > 0) {
        smoother_begin(&maker->smoother, recipe->span, recipe->stride,
                       fmin(recipe->bandwidth, 0.5 / recipe->span));
    }
}

void row_maker_break(struct row_maker *maker) {
    maker->is_continuous = false;
    smoother_restart(&maker->smoother);
}

static bool has_jumped(uint32_t flags, uint32_t before) {
    return flags & JUMPED || (flags ^ before) & SUBNYQ_LOST ||
           (flags & SUBNYQ_LOST && flags & ADRIFT);
}

/* Where the interval cannot be relied on, the tracker's own differences stay. */
static void take_differences(struct row_maker *maker) {
    const struct result *before = &maker->measured;
    struct result now = maker->input;
    const double samples = maker->is_continuous ? (double)(now.sample - before->sample) : 1;
    if (samples > 1) {
        const int64_t travel = steps_between(before->position, now.position);
        now.velocity = (double)travel / samples;
        now.acceleration =
            (now.velocity - before->velocity) * 2 / (samples + maker->measured_samples);
    }
    maker->measured = now;
    maker->measured_samples = samples;
    maker->is_continuous = !(now.flags & SUBNYQ_UNSURE);
}

/* The sum wraps, but its distance from that of a steady speed is small. */
static double mean_offset(const struct result *input, int32_t sum, uint32_t count) {
    const uint32_t steady = (uint32_t)(int32_t)input->velocity * (count * (count - 1) / 2);
    return (double)(int32_t)((uint32_t)sum + steady) / count - input->velocity * (count - 1.0) / 2;
}

void row_maker_add(struct row_maker *maker, const struct result *input, const int32_t *sum) {
    const uint64_t sample = input->sample;
    const struct row_recipe *recipe = &maker->recipe;
    const bool jumps = maker->has_input && has_jumped(input->flags, maker->input.flags);
    const bool is_unsure = input->flags & SUBNYQ_UNSURE;
    if (jumps) {
        row_maker_break(maker);
    }
    maker->is_continuous &= !is_unsure;
    if (!maker->has_input || recipe->stride == recipe->span) {
        maker->due = sample;
    } else if (sample >= maker->due + recipe->span) { /* rows of missing inputs are missing too */
        maker->due += ((sample - recipe->span - maker->due) / recipe->stride + 1) * recipe->stride;
    }
    maker->has_input = true;
    maker->is_written = false;
    maker->input = *input;
    maker->flags |= input->flags;

    maker->is_smooth = false;
    if (recipe->bandwidth > 0 && !jumps && !is_unsure) {
        const bool is_mean = sum && !(input->flags & PASSED_OVER);
        smoother_add(&maker->smoother, sample, input->position,
                     is_mean ? mean_offset(input, *sum, recipe->span) : 0,
                     is_mean ? recipe->span : 1);
        maker->smoothed++;
        maker->lone += !is_mean && recipe->span > 1;
        maker->is_smooth = smoother_has_fit(&maker->smoother);
    }
    if (recipe->bandwidth > 0 || maker->due <= sample) {
        take_differences(maker);
    }
}

void row_maker_end(struct row_maker *maker) {
    if (maker->has_input && !maker->is_written) {
        maker->due = maker->input.sample;
        if (maker->measured.sample != maker->due) {
            take_differences(maker);
        }
    }
}

/* A row that lies between two inputs shares the later one's flags with the next row. It is unsure
 * if only the velocity of a single sample leads to it. */
bool row_maker_next(struct row_maker *maker, struct result *row) {
    if (!maker->has_input || maker->is_written || maker->due > maker->input.sample) {
        return false;
    }
    const struct result *measured = &maker->measured;
    const double age = (double)(measured->sample - maker->due);
    const struct smoothed motion =
        maker->is_smooth ? smoother_at(&maker->smoother, age)
                         : (struct smoothed){-age * measured->velocity, measured->velocity,
                                             measured->acceleration};
    const bool is_guess = age > 0 && !maker->is_smooth && maker->measured_samples == 1;
    const int64_t whole = llrint(motion.offset);
    *row = (struct result){
        .sample = maker->due,
        .position = (int64_t)((uint64_t)measured->position + (uint64_t)whole),
        .fraction = motion.offset - rint(motion.offset),
        .velocity = motion.velocity,
        .acceleration = motion.acceleration,
        .flags = maker->flags | (is_guess ? SUBNYQ_UNSURE : 0),
    };
    maker->is_written = age == 0;
    maker->flags = maker->is_written ? 0 : measured->flags;
    maker->due += maker->recipe.stride;
    return true;
}
