/* Lets `sim` link until the file readers exist. */
#include "sw/host/files/capture.h"
#include "sw/host/files/motion_file.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"
__attribute__((weak)) const struct option_spec reader_options[] = {{0}};
__attribute__((weak)) bool capture_open(struct capture *capture, const char *const *paths,
                                        size_t path_count, const struct arguments *arguments,
                                        struct error *error) {
    return fail(error, "files cannot be read yet");
}
__attribute__((weak)) bool capture_read(struct capture *capture, struct pair *pairs,
                                        size_t capacity, size_t *count, struct error *error) {
    return false;
}
__attribute__((weak)) void capture_close(struct capture *capture) {
}
__attribute__((weak)) bool motion_file_load(struct motion_file *motion, const char *path,
                                            const struct arguments *arguments,
                                            const struct scale *scale, struct error *error) {
    return fail(error, "files cannot be read yet");
}
