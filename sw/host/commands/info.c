/* subnyq info: what the reader makes of a file. */
#include <inttypes.h>
#include <string.h>

#include "sw/host/files/output.h"
#include "sw/host/reader/options.h"

/* cell_name() leaves valid UTF-8 without control characters, but takes only so much at a time. */
static void print_json_string(FILE *stream, const char *before, const char *text) {
    fprintf(stream, "%s\"", before);
    while (*text) {
        size_t length = 1;
        while (length < 4 && (text[length] & 0xc0) == 0x80) {
            length++;
        }
        if ((unsigned char)*text < ' ') {
            fprintf(stream, "\\u%04x", *text);
            length = 1;
        } else {
            fprintf(stream, "%s%s", strchr("\"\\", *text) ? "\\" : "",
                    cell_name((struct cell){text, length}).text);
        }
        text += length;
    }
    fputc('"', stream);
}

static void print_json(FILE *stream, const struct recording *recording) {
    long double period = timebase_period(recording->timebase);
    for (size_t i = 0; i < recording->file_count; i++) {
        print_json_string(stream, i ? ", " : "{\n  \"files\": [", recording->source[i].path);
    }
    print_json_string(stream, "],\n  \"format\": ", recording->source->format);
    fprintf(stream,
            ",\n  \"samples\": %" PRIu64 ",\n  \"rate_hz\": %.15Lg,\n  \"duration_s\": %.15Lg",
            recording->samples, 1 / period, period * (recording->samples - 1));
    for (size_t i = 0; i < recording->channel_count; i++) {
        print_json_string(stream, i ? ", " : ",\n  \"channels\": [",
                          recording_channel(recording, i)->name.text);
    }
    for (size_t i = 0; i < recording->channel_count; i++) {
        print_json_string(stream, i ? ", " : "],\n  \"units\": [",
                          recording_channel(recording, i)->unit.text);
    }
    for (size_t i = 0; i < recording->chosen_count; i++) {
        fprintf(stream, "%s{\"channel\": %zu, \"lowest\": %.12g, \"highest\": %.12g}",
                i ? ", " : "],\n  \"chosen\": [", recording->chosen[i] + 1, recording->lowest[i],
                recording->highest[i]);
    }
    fputs("]\n}\n", stream);
}

static void print_text(FILE *stream, const struct recording *recording) {
    long double period = timebase_period(recording->timebase);
    for (size_t i = 0; i < recording->file_count; i++) {
        fprintf(stream, "format      %s\n", recording->source[i].format);
    }
    fprintf(stream, "samples     %" PRIu64 "\nrate        %s, %s\nduration    %s\n",
            recording->samples, quantity_format(1 / period, DIMENSION_FREQUENCY, NULL, 10).text,
            recording->rate_origin,
            quantity_format(period * (recording->samples - 1), DIMENSION_TIME, NULL, 7).text);
    for (size_t i = 0; i < recording->channel_count; i++) {
        fprintf(stream, "channel %-3zu %s", i + 1, recording_channel(recording, i)->name.text);
        for (size_t role = 0; role < recording->chosen_count; role++) {
            if (recording->chosen[role] == i) {
                fprintf(stream, "%s, from %.6g to %.6g",
                        recording->chosen_count == 1 ? ""
                        : role                       ? ": cos"
                                                     : ": sin",
                        recording->lowest[role], recording->highest[role]);
            }
        }
        fputc('\n', stream);
    }
}

static bool run(const struct arguments *arguments, struct error *error) {
    struct recording *recording = recording_open_with_options(
        arguments->operands, arguments->operand_count, arguments, error);
    if (!recording) {
        return false;
    }
    const char *channels = option_text(arguments, "channels");
    bool is_pair = channels ? strchr(channels, ',') != NULL : recording->channel_count > 1;
    struct output output;
    bool read = recording_choose(recording, channels, is_pair ? 2 : 1, error) &&
                scan_with_options(recording, arguments, NULL, NULL, error) &&
                output_open(&output, option_text(arguments, "out"), error);
    if (read) {
        (option_text(arguments, "json") ? print_json : print_text)(output.stream, recording);
    }
    recording_close(recording);
    return read && output_commit(&output, error);
}

static const struct option_spec options[] = {
    {"json", NULL, "print JSON, with keys that include samples, rate_hz and channels", false},
    {0},
};

static const struct command info_command = {
    .name = "info",
    .summary = "show what is read from a file",
    .usage = "FILE [FILE] [OPTIONS]",
    .description =
        "Reads a recording through, as the other commands would, and "
        "shows its samples, rate and channels. Give two files if each holds one channel.",
    .example = "subnyq info scope.csv\nsubnyq info ch1.csv ch2.csv --json",
    .min_operands = 1,
    .max_operands = RECORDING_MAX_FILES,
    .options = {options, reader_options, out_options},
    .run = run,
};
REGISTER_COMMAND(info_command)
