#include "sw/host/reader/options.h"

const struct option_spec reader_options[] = {
    {"channels", "SIN,COS",
     "the file's channels to use, by name or by number from 1; default: those named sin "
     "and cos, or else the first two signals. For a motion, the one that holds the position",
     false},
    {"file-rate", "HZ", "the file's sample rate, where it gives none or a wrong one", false},
    {"file-format", "TYPE[,channels=N][,skip=BYTES]",
     "the file holds raw interleaved samples of this type, such as int16, uint8, float32 or "
     "int24be",
     false},
    {0},
};

struct recording *recording_open_with_options(const char *const *paths, size_t path_count,
                                              const struct arguments *arguments,
                                              struct error *error) {
    return recording_open_for(MAX_CHOSEN, paths, path_count, arguments, error);
}

struct recording *recording_open_for(size_t channels, const char *const *paths, size_t path_count,
                                     const struct arguments *arguments, struct error *error) {
    const char *format = option_text(arguments, "file-format");
    struct raw_format raw = {.channels = path_count > 1 ? 1 : channels};
    if (format && !raw_format_parse(format, &raw, error)) {
        fail_within(error, "--file-format");
        return NULL;
    }
    return recording_open(paths, path_count, format ? &raw : NULL, error);
}

bool scan_with_options(struct recording *recording, const struct arguments *arguments,
                       block_visitor *visit, void *context, struct error *error) {
    double rate = 0;
    return option_quantity(arguments, "file-rate", DIMENSION_FREQUENCY, NULL, POSITIVE, &rate,
                           error) &&
           recording_scan(recording, rate, visit, context, error);
}
