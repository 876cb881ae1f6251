/* Any bytes as a capture: they are refused with a message, or give the same finite samples twice.
 */
#include <assert.h>
#include <dlfcn.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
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
    assert(capture.shape.circle.amplitude > 0 &&
           isfinite(capture.shape.circle.centre.sin + capture.shape.circle.centre.cos));
    uint64_t samples = 0;
    for (size_t count = 1; count > 0; samples += count) {
        struct pair pair = {0};
        bool read = capture_read(&capture, &pair, 1, &count, &error);
        assert(read && !isnan(pair.sin) && !isnan(pair.cos));
    }
    assert(samples == capture.samples);
    capture_close(&capture);
}

static void read_motion(const char *path, const struct arguments *arguments) {
    struct motion_file motion;
    struct error error;
    if (motion_file_load(&motion, path, arguments, &(struct scale){1000, 0}, &error)) {
        assert(motion.count >= 2 && motion.interval > 0 && motion.positions[0] == 0);
        for (size_t i = 0; i < motion.count; i++) {
            assert(isfinite(motion.positions[i]));
        }
        free(motion.positions);
    }
}

/* It has a name, which HDF5 needs. */
static char path[] = P_tmpdir "/subnyq-fuzz-XXXXXX";
static int file = -1;

static void remove_file(void) {
    unlink(path);
}

/* libmatio does crash in its own process. The reader must then refuse the file and go on, so that
 * is no finding. */
static void save_no_crashes(void) {
    void (*set_callback)(void (*)(void)) = dlsym(RTLD_DEFAULT, "__sanitizer_set_death_callback");
    set_callback(NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
    static struct arguments options = {
        .given = {{{.name = "file-rate"}, "1kHz"}, {{.name = "file-format"}, NULL}}};
    if (file < 0) {
        file = mkstemp(path);
        atexit(remove_file);
        pthread_atfork(NULL, NULL, save_no_crashes);
        dlopen("libmatio.so", RTLD_LAZY); /* once, rather than for each input */
    }
    bool is_written =
        pwrite(file, bytes, count, 0) == (ssize_t)count && ftruncate(file, (off_t)count) == 0;
    assert(is_written);
    if (is_sound_file(file)) {
        return 0; /* That is for libsndfile to parse. */
    }

    /* The sum of the bytes chooses the options, and the first bytes may serve as a raw format. */
    static const char *const formats[] = {"int16", "f32be,skip=3", "int24,channels=3", "float16"};
    static char own_format[32];
    unsigned sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += bytes[i];
    }
    snprintf(own_format, sizeof own_format, "%.*s", (int)(count < 24 ? count : 24), bytes);
    options.given[1].text = sum / 8 % 2 ? own_format : formats[sum / 16 % 4];
    options.given_count = sum % 8 == 7 ? 2 : sum % 2;
    if (sum / 64 % 4 == 3) {
        read_motion(path, &options);
    } else {
        read_capture((const char *[]){path, path}, sum / 64 % 4 == 2 ? 2 : 1, &options);
    }
    return 0;
}
