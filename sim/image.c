#include "sim/image.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "registers.h"
#include "sim/library.h"

bool image_load(struct flash *flash, const char *path, struct error *error) {
    const size_t room = FLASH_SETTINGS_OFFSET - FLASH_IMAGE_OFFSET;
    char built[PATH_MAX];
    if (!path && !library_path(built, "firmware.bin", error)) {
        return false;
    }
    path = path ? path : built;
    FILE *file = fopen(path, "rb");
    if (!file) {
        return fail(error, "cannot read %s: %s", path, strerror(errno));
    }
    memset(flash->memory + FLASH_IMAGE_OFFSET, 0xFF, room);
    bool fits = fread(flash->memory + FLASH_IMAGE_OFFSET, 1, room, file) < room;
    bool read = !ferror(file) || fail(error, "cannot read %s: %s", path, strerror(errno));
    fclose(file);
    return read && (fits || fail(error, "%s is too large for a firmware image", path));
}

struct image_header *image_header(struct flash *flash) {
    return (struct image_header *)(void *)(flash->memory + FLASH_IMAGE_OFFSET);
}

static const uint8_t *code_of(struct flash *flash) {
    return (const uint8_t *)(image_header(flash) + 1);
}

const uint8_t *image_code(struct flash *flash) {
    const struct image_header *header = image_header(flash);
    const bool is_intact = header->length != 0 &&
                           header->length <= PROGRAM_RAM_BYTES - BOOT_STACK_BYTES &&
                           header->crc == crc32(0, code_of(flash), header->length);
    return is_intact ? code_of(flash) : NULL;
}

struct image_header image_header_of_first_word(struct flash *flash) {
    const uint32_t length = sizeof(uint32_t);
    return (struct image_header){image_header(flash)->magic, length,
                                 (uint32_t)crc32(0, code_of(flash), length)};
}
