/* ADC pairs as a 16-bit WAV file: sin on the left, cos on the right. Its comment holds what
 * the board knew: see recorder_notes.h. */
#ifndef HOST_COMMANDS_RECORD_WAV_H
#define HOST_COMMANDS_RECORD_WAV_H

#include <sndfile.h>

#include "sw/host/files/output.h"
#include "sw/host/files/recorder_notes.h"
#include "sw/host/link/live.h"

/* Must stay where it is while open. */
struct wav {
    struct output output;
    SNDFILE *file;
    uint64_t pairs;
    double rate;
    struct live *live;
    struct recorder_notes notes;
    uint64_t run;     /* trusted rows in a row, up to the latest */
    int64_t position; /* of the latest row */
    int64_t travel;   /* since the noted speed */
    uint64_t next_row;
    bool was_lost; /* since the noted speed */
};

/* Opens --out, after live_plan(), for one pair in every `stride` samples. After a failure there is
 * nothing to close. */
bool wav_open(struct wav *wav, struct live *live, uint32_t stride, struct error *error);

/* The board's track went so many steps from the pair before this one to it. */
void wav_note_speed(struct wav *wav, uint64_t pair, int64_t steps);

/* Takes notes from the row whose pair is written next. */
void wav_note_row(struct wav *wav, const struct streamed_row *row);

bool wav_write(struct wav *wav, int16_t sin, int16_t cos, struct error *error);

/* Puts the file in place if the recording is `done`, and otherwise keeps what there is, as
 * output_salvage() does. Returns whether all went well. */
bool wav_close(struct wav *wav, bool done, struct error *error);

#endif
