/* subnyq plot: results against time, or a capture's Lissajous figure. */
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sw/host/files/output.h"
#include "sw/host/plot/envelope.h"
#include "sw/host/plot/figures.h"
#include "sw/host/reader/options.h"

static const char *const formats[] = {[PICTURE_PNG] = "png", [PICTURE_SVG] = "svg", NULL};

static bool choose_format(const struct arguments *arguments, int *format, struct error *error) {
    const char *out = option_text(arguments, "out");
    if (!out && isatty(STDOUT_FILENO)) {
        return fail_usage(error,
                          "a picture cannot go to the terminal: give --out FILE.png or FILE.svg");
    }
    *format = PICTURE_PNG;
    if (option_text(arguments, "format") || !out) {
        return option_word(arguments, "format", formats, format, error);
    }
    enum picture_format named;
    bool is_known = picture_format_of("--out", out, &named, error);
    *format = (int)named;
    return is_known;
}

static bool read_request(struct figure_request *request, const struct arguments *arguments,
                         struct error *error) {
    struct settings settings;
    settings_set_defaults(&settings);
    const char *title = option_text(arguments, "title");
    bool parsed = option_settings(arguments, &settings, error);
    *request =
        (struct figure_request){arguments,           title ? title : basename(*arguments->operands),
                                -INFINITY,           INFINITY,
                                scale_of(&settings), (int)settings.value[SETTING_ORDER]};
    return parsed &&
           option_quantity(arguments, "from", DIMENSION_TIME, NULL, ANY_SIGN, &request->from,
                           error) &&
           option_quantity(arguments, "to", DIMENSION_TIME, NULL, ANY_SIGN, &request->to, error) &&
           (request->from < request->to || fail_usage(error, "--from is not before --to"));
}

/* A pipe cannot be looked into first, so it is taken for results. */
static bool is_capture(const struct arguments *arguments) {
    struct stat status;
    const char *path = *arguments->operands;
    return option_text(arguments, "lissajous") || arguments->operand_count > 1 ||
           (stat(path, &status) == 0 && S_ISREG(status.st_mode) && !is_results_file(path));
}

static bool run(const struct arguments *arguments, struct error *error) {
    struct figure_request request;
    struct gnuplot gnuplot = {0};
    struct output output = {0};
    int format = PICTURE_PNG;
    bool done = choose_format(arguments, &format, error) &&
                read_request(&request, arguments, error) &&
                output_open(&output, option_text(arguments, "out"), error) &&
                gnuplot_open(&gnuplot, (enum picture_format)format, error) &&
                (is_capture(arguments) ? draw_lissajous : draw_track)(&gnuplot, &request, error) &&
                gnuplot_run(&gnuplot, output.stream, error) && output_commit(&output, error);
    gnuplot_close(&gnuplot);
    output_discard(&output);
    return done;
}

static bool takes_setting(enum setting setting) {
    return setting == SETTING_ORDER || setting_sets_scale(setting);
}

static const struct option_spec options[] = {
    {"lissajous", NULL,
     "read a capture, and draw sin against cos; the default for a file that holds no results",
     false},
    {"from", "TIME", "where to start; default: at the first sample", false},
    {"to", "TIME", "where to end; default: at the last", false},
    {"title", "TEXT", "default: the file's name", false},
    {"format", "png|svg", "default: as the name of --out ends, or else png", false},
    {0},
};

static const struct command plot_command = {
    .name = "plot",
    .summary = "draw results, or a capture's Lissajous figure",
    .usage = "FILE [FILE] --out PICTURE [OPTIONS]",
    .description =
        "Draws the position, velocity, margin and flags of a results file, or the Lissajous figure "
        "of a capture, to PNG or SVG with gnuplot. However long the record, every peak and every "
        "flag shows.\n"
        "The margin is that of --order, or else of the order that suits the record best. For "
        "results in metres "
        "or "
        "revolutions it needs --pitch or --lines.",
    .example = "subnyq plot shot.csv --pitch 1.27mm --out shot.png\n"
               "subnyq plot stroke.wav --lissajous --out pair.svg",
    .min_operands = 1,
    .max_operands = RECORDING_MAX_FILES,
    .options = {options, reader_options, out_options},
    .takes_setting = takes_setting,
    .run = run,
};
REGISTER_COMMAND(plot_command)
