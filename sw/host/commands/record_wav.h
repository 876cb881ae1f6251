/* ADC pairs as a 16-bit WAV file: sin on the left, cos on the right. */
#ifndef HOST_COMMANDS_RECORD_WAV_H
#define HOST_COMMANDS_RECORD_WAV_H

#include <sndfile.h>

#include "sw/host/files/output.h"
#include "sw/lib/protocol/protocol.h"

/* Must stay where it is while open. */
struct wav {
    struct output output;
    SNDFILE *file;
    uint64_t pairs;
    double rate;
};

/* For one pair in every `stride` samples. After a failure there is nothing to close. */
bool wav_open(struct wav *wav, const char *path, const struct board_info *info, uint32_t stride,
              struct error *error);

bool wav_write(struct wav *wav, int16_t sin, int16_t cos, struct error *error);

/* Puts the file in place if the recording is `done`, and otherwise keeps what there is, as
 * output_salvage() does. Returns whether all went well. */
bool wav_close(struct wav *wav, bool done, struct error *error);

#endif
