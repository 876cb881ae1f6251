/* The firmware's image in the simulated flash. docs/firmware.md gives its format. */
#ifndef SIM_IMAGE_H
#define SIM_IMAGE_H

#include "sim/devices/flash.h"
#include "sw/client/error.h"

struct image_header {
    uint32_t magic, length, crc;
};

/* Writes the file at `path`, or the built image if that is NULL. */
bool image_load(struct flash *flash, const char *path, struct error *error);

struct image_header *image_header(struct flash *flash);

/* The code, whose length is in the header; or NULL if the boot ROM would refuse it. */
const uint8_t *image_code(struct flash *flash);

/* A header that has the boot ROM copy the first word alone. */
struct image_header image_header_of_first_word(struct flash *flash);

#endif
