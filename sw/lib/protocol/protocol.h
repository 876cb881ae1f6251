/* The messages between host and board, as frame payloads. See docs/protocol.md.
 * Lengths are in steps of 1/65536 signal period. No struct here has padding. */
#ifndef SUBNYQ_PROTOCOL_H
#define SUBNYQ_PROTOCOL_H

#include <stdint.h>

#include "frame.h"

#define PROTOCOL_VERSION 1

/* The board's receive queue holds a whole request of this size, however busy the board is. */
#define REQUEST_MAX_BYTES 256

enum message_type {
    /* Requests. Each gets one reply, with the request's sequence number. An exact repeat of the
     * latest request gets the same reply and is not carried out again, so retrying is safe. */
    REQUEST_INFO = 0x01,       /* reply: struct board_info */
    REQUEST_GET = 0x02,        /* reply: a struct setting_entry for each setting */
    REQUEST_SET = 0x03,        /* struct setting_entry, repeated; all are applied, or none */
    REQUEST_SAVE = 0x04,       /* replies when the flash has been written and read back */
    REQUEST_STOP = 0x05,       /* stops sampling */
    REQUEST_START = 0x06,      /* struct start_request: samples afresh, with a new track */
    REQUEST_STREAM = 0x07,     /* struct stream_request */
    REQUEST_PRESET = 0x08,     /* int64_t: the position at the latest sample; clears `lost` */
    REQUEST_HOME = 0x09,       /* int64_t: the position at the next mark, which clears `lost` */
    REQUEST_BURST_ARM = 0x0A,  /* struct burst_request */
    REQUEST_BURST_READ = 0x0B, /* uint32_t first sample; reply: struct burst_part */
    /* As REQUEST_HOME, but cancelled after HOME_PATIENCE_MS without a request, or by one whose
     * sequence number shows that it is another client's. */
    REQUEST_HOME_ATTENDED = 0x0C,
    REQUEST_HOME_CANCEL = 0x0D,
    REQUEST_TRY = 0x10,       /* as REQUEST_SET, but changes nothing; reply: struct trial */
    REQUEST_TRY_BURST = 0x11, /* the same, but refused if they would leave no time for a burst */

    REPLY_DONE = 0x40,
    REPLY_REFUSED = 0x41, /* struct refusal; nothing has changed */

    /* Reports come unasked, and are numbered in one sequence of their own from 0 at start-up. */
    REPORT_HELLO = 0x80,    /* struct board_info: the firmware has started */
    REPORT_ROWS = 0x81,     /* struct rows_header, then struct row without its last four bytes */
    REPORT_RAW_ROWS = 0x82, /* struct rows_header, then whole struct row */
    REPORT_END = 0x83,      /* as REPORT_RAW_ROWS: the last sample of a counted run */
    REPORT_LATCH = 0x84,    /* struct latch */
    REPORT_PRESET = 0x85,   /* int64_t: the position was redefined by so much before the next row */
    REPORT_SUMMED_ROWS = 0x88, /* as REPORT_RAW_ROWS, with a sum for the acceleration */
    REPORT_PHASE_ROWS = 0x89,  /* struct rows_header, then struct phase_row */
};

#define HOME_PATIENCE_MS 500

enum board_state {
    BOARD_SAMPLING = 1 << 0,
    BOARD_ADC_READY = 1 << 1,
    BOARD_ADC_FAULT = 1 << 2,
    BOARD_HOMING = 1 << 3,           /* waiting for the mark */
    BOARD_SETTINGS_LOADED = 1 << 4,  /* started with settings from flash */
    BOARD_SETTINGS_REFUSED = 1 << 5, /* found some that it cannot use, and started `lost` */
    BOARD_HAS_ABZ = 1 << 6,
    BOARD_HAS_SERIAL = 1 << 7,
    BOARD_ADJUSTING = 1 << 8,       /* new harmonics are being brought in, a step at a time */
    BOARD_REFERENCED = 1 << 9,      /* zeroed, homed or absolute, and not `lost` since */
    BOARD_HOME_CANCELLED = 1 << 10, /* the latest home ended without its mark */
};

struct board_info {
    uint32_t clock_hz;
    uint32_t adc_bits;
    uint32_t state;            /* enum board_state */
    uint32_t flags;            /* status of the latest sample */
    uint32_t period_ticks;     /* between main samples */
    uint32_t witness_every;    /* in effect; 0 for none */
    uint32_t batch;            /* samples tracked at a time */
    uint32_t stride;           /* samples from one row to the next */
    uint32_t skipped_bytes;    /* received, but part of no intact frame */
    uint32_t dropped_rows;     /* for want of room; their flags went with the next row */
    uint32_t stack_bytes;      /* high-water mark */
    uint16_t marks, bad_marks; /* passed so far: usable; too wide or off their phase. They wrap */
    uint64_t samples;          /* number of the next sample */
    int64_t position;          /* at the latest sample */
    /* sin-offset, cos-offset, gain-ratio and skew as last measured, whatever their limits. All
     * zeros before the first measurement; the first release's payload ends before them. */
    int32_t measured[4];
    /* The second release's payload ends here. */
    uint32_t amplitude; /* of the latest samples, corrected, in millionths of full scale */
    uint32_t presets;   /* times that the position has been redefined; wraps */
};

struct setting_entry {
    uint32_t id; /* from settings.def */
    uint32_t value_low;
    int32_t value_high;
};

enum refusal_reason {
    REFUSED_VERSION = 1, /* `limit` is the newest protocol version that the board speaks */
    REFUSED_UNKNOWN_REQUEST = 2,
    REFUSED_MALFORMED = 3, /* the payload is too short, or a field is out of range */
    REFUSED_UNKNOWN_SETTING = 4,
    REFUSED_TOO_LOW = 5,      /* `limit` is the lowest value of `setting` that would do */
    REFUSED_TOO_HIGH = 6,     /* `limit` is the highest */
    REFUSED_NOT_BUILT = 7,    /* this gateware lacks what `setting` asks for */
    REFUSED_NOT_READY = 8,    /* not sampling, or the ADC is not ready */
    REFUSED_FLASH = 9,        /* the flash did not take the settings */
    REFUSED_CODED_MARKS = 10, /* no scale has that increment with those lines and that origin */
};

struct refusal {
    uint32_t reason;  /* enum refusal_reason */
    uint32_t setting; /* its id, or 0 */
    int64_t limit;
};

/* What the board would do with settings that it would take. */
struct trial {
    uint32_t period_ticks;
    uint32_t stride;        /* samples from one row to the next */
    uint32_t summed_stride; /* the same for STREAM_SUMMED_ROWS */
};

struct start_request {
    uint64_t count;         /* samples to take before stopping with REPORT_END; 0 for no end */
    uint64_t first_sample;  /* the number to give the first sample */
    int64_t first_position; /* and its position */
};

enum stream_mode {
    STREAM_OFF = 0, /* at start-up */
    STREAM_ROWS = 1,
    STREAM_RAW_ROWS = 2,
    STREAM_SUMMED_ROWS = 3, /* as many as core and link allow, whatever the row rate */
    STREAM_PHASE_ROWS = 4,  /* where the row rate `all` needs them; or else as STREAM_ROWS */
};

struct stream_request {
    uint32_t mode;       /* enum stream_mode */
    uint32_t min_stride; /* thins rows further than the board would; at most STREAM_MAX_STRIDE */
};
#define STREAM_MAX_STRIDE (1 << 24)

struct rows_header {
    uint64_t first_sample; /* number of the first row's sample */
    uint32_t stride;       /* samples from one row to the next */
    uint32_t period_ticks;
};

/* Each row is complete in itself, so a lost frame spoils no other. */
struct row {
    int64_t position;
    int32_t velocity;     /* per sample; a track too fast for this field is `lost` */
    int32_t acceleration; /* per sample squared */
    uint16_t flags;       /* of this sample and of those since the previous row */
    int16_t residual;
    int16_t sin, cos; /* ADC codes, left-aligned */
};
#define ROW_BYTES_WITHOUT_CODES 20

/* A row's sum is over its own sample and the stride - 1 before it. Each adds its position less the
 * row's, modulo 2^32. This value stands for a sum that is not known. */
#define ROW_NO_SUM INT32_MIN

#define PHASE_ROW_SAMPLES 40

/* Begins as struct row, and stands for its own sample and for those since the row before. */
struct phase_row {
    int64_t position;
    int32_t velocity;
    uint32_t travel; /* the position less that of the row before, modulo 2^32 */
    uint16_t flags;
    int16_t residual;
    uint16_t count; /* samples since that row; 0 if `travel` and `phases` mean nothing */
    uint16_t phases[PHASE_ROW_SAMPLES + 1]; /* of consecutive samples, with its own last */
};

/* The position at a rising edge of the trigger input. */
struct latch {
    uint64_t sample; /* the last main sample before the edge */
    int64_t position;
    uint32_t ticks; /* from that sample to the edge */
    uint16_t flags;
    uint16_t number; /* counts edges, so that a missing latch shows */
};

#define BURST_SAMPLES 8192
#define BURST_PART_SAMPLES 64

enum burst_trigger {
    BURST_ON_COMMAND = 0, /* as soon as the pre-trigger part is full */
    BURST_ON_SPEED = 1,
    BURST_ON_FAULT = 2, /* a sample that is `unsure` or `lost`, after one that was not */
    BURST_CANCEL = 3,
};

struct burst_request {
    uint32_t trigger; /* enum burst_trigger */
    uint32_t before;  /* samples to keep from before the trigger; less than BURST_SAMPLES */
    int64_t speed;    /* the threshold, in steps per sample, either way */
};

enum burst_state {
    BURST_IDLE = 0,
    BURST_ARMED = 1,
    BURST_TRIGGERED = 2,
    BURST_COMPLETE = 3, /* only now is the rest of struct burst_part valid */
    BURST_BROKEN = 4,   /* sampling was interrupted after the trigger */
};

struct burst_part {
    uint32_t state;   /* enum burst_state */
    uint32_t trigger; /* place of the trigger in the burst, at most a batch late */
    int16_t codes[BURST_PART_SAMPLES][2]; /* sin, cos */
    /* The first release's payload ends here. */
    uint32_t velocity_at; /* an early place at which the track was trusted; else BURST_SAMPLES */
    int32_t velocity;     /* there, per sample */
};

#endif
