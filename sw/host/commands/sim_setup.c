#include "sw/host/commands/sim_setup.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sw/host/link/configure.h"

const struct option_spec sim_setup_options[] = {
    {"board", "NAME", "icebreaker or ulx3s; default: " BENCH_DEFAULT_BOARD, false},
    {"adc", "NAME", "pmod-ad1, ad7476a or ad7380; default: " BENCH_DEFAULT_ADC, false},
    {"seed", "N", "for the noise; default: 0", false},
    {"power-up-seed", "N", "start from random registers and RAM; default: 0, for zeros", false},
    {"flash", "FILE", "keeps the board's flash from one run to the next", true},
    {"firmware", "FILE", "an image to boot in place of the built one", false},
    {"pins", "FILE.vcd", "trace the board's pins, from the first sample", true},
    {"trace", "FILE.fst", "trace every signal for GTKWave, from the end of the boot", true},
    {0},
};

/* A file that is absent or empty is a blank flash, and leaves `*contents` NULL. */
static bool read_flash(const char *path, uint8_t **contents, struct error *error) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        return errno == ENOENT || fail(error, "cannot read %s: %s", path, strerror(errno));
    }
    *contents = malloc(FLASH_BYTES + 1);
    size_t size = *contents ? fread(*contents, 1, FLASH_BYTES + 1, file) : 0;
    bool read =
        (*contents && !ferror(file)) || fail(error, "cannot read %s: %s", path, strerror(errno));
    fclose(file);
    if (size == 0) {
        free(*contents);
        *contents = NULL;
    }
    return read && (size == 0 || size == FLASH_BYTES ||
                    fail(error, "%s is not a flash file: those have %u bytes", path, FLASH_BYTES));
}

static bool power_up(struct sim_setup *setup, const struct arguments *arguments,
                     struct error *error) {
    int64_t seed = 0;
    int64_t power_up_seed = 0;
    uint8_t *flash = NULL;
    setup->flash_path = option_text(arguments, "flash");
    bool ready = option_integer(arguments, "seed", 0, INT64_MAX, &seed, error) &&
                 option_integer(arguments, "power-up-seed", 0, INT32_MAX, &power_up_seed, error) &&
                 (!setup->flash_path || read_flash(setup->flash_path, &flash, error));
    struct bench_config config = {.board = option_text(arguments, "board"),
                                  .adc = option_text(arguments, "adc"),
                                  .option = setup->settings.value[SETTING_SERIAL] ? "serial" : NULL,
                                  .variant = option_text(arguments, "trace") ? "trace" : NULL,
                                  .firmware = option_text(arguments, "firmware"),
                                  .flash = flash,
                                  .power_up_seed = (uint32_t)power_up_seed,
                                  .noise_seed = (uint64_t)seed};
    setup->input.encoder.seed = (uint64_t)seed;
    ready = ready && bench_open(&setup->bench, &config, setup->input.analog, error);
    free(flash);
    return ready;
}

static bool prepare_playback(struct sim_setup *setup, struct error *error) {
    return !setup->input.is_capture ||
           playback_prepare(&setup->input.playback, setup->bench.front_end.filter) ||
           fail(error, "the capture's rate of %g Hz is too high to simulate",
                1 / setup->input.playback.interval);
}

bool sim_setup_open(struct sim_setup *setup, const struct arguments *arguments,
                    struct error *error) {
    const char *pins = option_text(arguments, "pins");
    const char *trace = option_text(arguments, "trace");
    settings_set_defaults(&setup->settings);
    if (!option_settings(arguments, &setup->settings, error)) {
        return false;
    }
    struct scale scale = scale_of(&setup->settings);
    if (!sim_input_load(&setup->input, arguments, &scale, error) ||
        !power_up(setup, arguments, error) || !prepare_playback(setup, error) ||
        (pins && !output_open(&setup->pins, pins, error)) ||
        (trace && !output_open(&setup->trace, trace, error))) {
        return false;
    }
    bench_attach_marks(&setup->bench, &setup->input.encoder);
    if (pins) {
        pin_trace_init(&setup->pin_trace, &setup->bench.front_end, setup->pins.stream);
        board_attach(&setup->bench.board, &setup->pin_trace.device);
    }
    return true;
}

static bool assign(struct sim_setup *setup, const char *name, const char *text,
                   struct error *error) {
    return client_assign(&setup->bench.client, &(struct assignment){name, text}, 1, "--",
                         &setup->settings, error);
}

/* A capture at the board's own rate may be undersampled, as those of `record --raw` are. Nothing
 * can then be known between its samples, so the filter and the witnesses are left out. */
static bool match_capture(struct sim_setup *setup, const struct arguments *arguments,
                          struct error *error) {
    struct playback *playback = &setup->input.playback;
    const struct board_info *info = &setup->bench.client.info;
    if (!option_text(arguments, "rate") && !option_text(arguments, "period") &&
        !(info->state & BOARD_SETTINGS_LOADED) &&
        !assign(setup, "period", quantity_format(playback->interval, DIMENSION_TIME, NULL, 12).text,
                error) &&
        error->status != EXIT_USAGE) {
        return false;
    }
    double period = (double)info->period_ticks / info->clock_hz;
    bool same_tick = fabs(playback->interval - period) * info->clock_hz <= 0.5;
    bool same_hertz = fabs(1 / playback->interval - 1 / period) <= 0.5; /* all that a WAV states */
    setup->sample_for_sample = same_tick || same_hertz;
    if (!setup->sample_for_sample) {
        return true;
    }
    setup->input.duration *= period / playback->interval;
    playback->interval = period;
    setup->bench.front_end.filter = (struct low_pass){0};
    return prepare_playback(setup, error) &&
           (option_text(arguments, "witness") || assign(setup, "witness", "off", error));
}

bool sim_setup_configure(struct sim_setup *setup, const struct arguments *arguments,
                         struct error *error) {
    struct bench *bench = &setup->bench;
    struct assignment assignments[MAX_GIVEN_OPTIONS];
    size_t count = option_assignments(arguments, assignments);
    if (!bench_boot(bench, error)) {
        return false;
    }
    if (setup->trace.stream &&
        !bench->board.gateware->trace(bench->board.design, setup->trace.path)) {
        return fail(error, "cannot write %s", setup->trace.name);
    }
    if (!bench_stop(bench, error) ||
        !client_assign(&bench->client, assignments, count, "--", &setup->settings, error) ||
        (setup->input.is_capture && !match_capture(setup, arguments, error))) {
        return false;
    }
    note_lowered_rate(&setup->settings);
    return true;
}

bool sim_setup_save_flash(struct sim_setup *setup, struct error *error) {
    const struct flash *flash = &setup->bench.flash;
    struct output output;
    if (!setup->flash_path || flash->bytes_written == setup->flash_bytes_saved) {
        return true;
    }
    if (!output_open(&output, setup->flash_path, error)) {
        return false;
    }
    setup->flash_bytes_saved = flash->bytes_written;
    fwrite(flash->memory, 1, FLASH_BYTES, output.stream);
    return output_commit(&output, error);
}

bool sim_setup_commit(struct sim_setup *setup, struct error *error) {
    if (setup->pins.stream) {
        pin_trace_finish(&setup->pin_trace, &setup->bench.board.wires);
    }
    board_power_down(&setup->bench.board);
    return (!setup->pins.stream || output_commit(&setup->pins, error)) &&
           (!setup->trace.stream || output_commit(&setup->trace, error));
}

void sim_setup_close(struct sim_setup *setup) {
    bench_close(&setup->bench);
    output_discard(&setup->pins);
    output_discard(&setup->trace);
    sim_input_free(&setup->input);
}
