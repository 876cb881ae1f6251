/* Any bytes as a capture: they are refused with a message, or give the same finite samples twice.
 */
#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "sw/host/files/capture.h"
#include "sw/host/files/motion_file.h"

static void read_capture(const char *const *paths, size_t path_count,
                         const struct arguments *arguments) {
    struct capture capture;
    struct error error = {0};
    if (!capture_open(&capture, paths, path_count, arguments, &error)) {
        assert(error.message[0] != '\0');
        return;
    }
    assert(capture.samples >= 2 && capture.interval > 0 && isfinite(capture.interval));
    assert(capture.amplitude > 0 && isfinite(capture.centre.sin + capture.centre.cos));
    uint64_t samples = 0;
    for (size_t count = 1; count > 0; samples += count) {
        struct pair pair = {0};
        bool read = capture_read(&capture, &pair, 1, &count, &error);
        assert(read && !isnan(pair.sin) && !isnan(pair.cos));
    }
    assert(samples == capture.samples);
    capture_close(&capture);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
    static const struct arguments no_options;

    char path[32];
    int file = memfd_create("input", 0);
    ssize_t written = write(file, bytes, count);
    assert(written == (ssize_t)count);
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);

    struct motion_file motion;
    struct error error;
    if (is_sound_file(file)) {
        /* That is for libsndfile to parse. */
    } else if (count % 4 != 3) {
        read_capture((const char *[]){path, path}, count % 4 == 2 ? 2 : 1, &no_options);
    } else if (motion_file_load(&motion, path, &no_options, &(struct scale){1000, 0}, &error)) {
        assert(motion.count >= 2 && motion.interval > 0 && motion.positions[0] == 0);
        free(motion.positions);
    }
    close(file);
    return 0;
}
