/* What a board knew when it recorded ADC pairs, as text for a WAV file's comment:
 *
 *     speed = -21300.5 periods/s; at pair = 1; travel = -1063.2 periods; to pair = 499;
 *     sin-offset = 0.01; cos-offset = 0; gain-ratio = 1.05; skew = 2 deg
 */
#ifndef HOST_FILES_RECORDER_NOTES_H
#define HOST_FILES_RECORDER_NOTES_H

#include "sw/host/track/track.h"

struct notes_text {
    char text[320];
};

/* Each item begins with "; ". */
struct notes_text recorder_notes_format(const struct recorder_notes *notes);

/* Takes what is complete and within range, and leaves the rest of `notes` alone. */
void recorder_notes_parse(const char *comment, struct recorder_notes *notes);

#endif
