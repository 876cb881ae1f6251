/* A sin/cos encoder on a true motion, with its imperfections and what befalls it during a run. */
#ifndef SIM_INPUTS_ENCODER_H
#define SIM_INPUTS_ENCODER_H

#include <stdint.h>

#include "sim/inputs/analog.h"
#include "sim/inputs/motion.h"

#define ENCODER_TOP_HARMONIC 5
#define ENCODER_MAX_EVENTS 64
/* A photodiode's swing over its mean level. That level sits on the ADC's midpoint in full light. */
#define ENCODER_CONTRAST 0.8

/* What `size` means is given for each. Fade, drift and light build up evenly, and then stay. */
enum event_kind {
    EVENT_SPIKE,      /* periods by which the phase is off */
    EVENT_DROPOUT,    /* factor on the amplitude: 0 for no signal, or large enough to clip */
    EVENT_STUCK_SIN,  /* level of that channel, from -1 to 1 */
    EVENT_STUCK_COS,  /* likewise */
    EVENT_UNPLUG,     /* level of both channels; there are no marks either */
    EVENT_FADE,       /* final factor on the amplitude */
    EVENT_DRIFT,      /* final rise of the gain ratio and sin offset, and fall of the cos offset */
    EVENT_NO_MARK,    /* the mark input is idle */
    EVENT_FALSE_MARK, /* the mark input is active */
    EVENT_TRIGGER,    /* the trigger input is high */
    EVENT_LIGHT,      /* final factor on the light: the ring shrinks, and leaves the origin */
    EVENT_OFFSET,     /* step of both offsets, as a part of the amplitude */
    EVENT_SMUDGE,     /* factor on the light midway; it comes and goes as a raised cosine */
};

struct event {
    enum event_kind kind;
    double start, length; /* seconds; the length may be INFINITY */
    double size;
    double every; /* seconds from one start to the next; 0 for once. Not for those that stay */
};

struct encoder {
    struct analog analog;
    struct motion motion;
    double amplitude;              /* of the cos channel; 1 is the ADC's full scale */
    double gain;                   /* the sin channel's amplitude over that */
    double sin_offset, cos_offset; /* these, the harmonics and the noise are parts of `amplitude` */
    double harmonic[ENCODER_TOP_HARMONIC + 1]; /* from 2 up */
    double noise;                              /* rms, on each channel */
    double skew;                               /* periods by which the sin channel leads */
    double phase;                              /* periods, at position 0 */
    /* The middle of a reference mark, its width (0 for none) and the distance from one to the next
     * (0 for a single mark), as positions of the motion. */
    double mark, mark_width, mark_spacing;
    /* The nominal increment of distance-coded marks, or 0. `mark` is then the first fixed one, and
     * `mark_spacing` a revolution. The marks of a negative increment run towards lower positions.
     */
    double mark_increment;
    bool mark_is_low;
    uint64_t seed;
    struct event events[ENCODER_MAX_EVENTS];
    size_t event_count;
    double hum, hum_frequency; /* alike on both channels: its peak as a part of `amplitude`; Hz */
    double crosstalk;          /* the part of each channel that is added to the other */
};

/* A perfect 1 Vpp encoder behind a front end with a gain of 2, and no mark. */
struct encoder encoder_ideal(struct motion motion);

/* Counts the edges of marks from the first to a position, so it is odd inside a mark. */
double encoder_mark_edges(const struct encoder *encoder, double position);

/* Returns false if there is no room. */
bool encoder_add_event(struct encoder *encoder, struct event event);

bool event_is_active(const struct event *event, double time);

/* The next start or end after `time`, or INFINITY. */
double event_next_change(const struct event *event, double time);

#endif
