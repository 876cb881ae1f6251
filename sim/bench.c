#include "sim/bench.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "registers.h"
#include "sim/image.h"
#include "sim/library.h"
#include "sw/client/text.h"

/* All in simulated seconds. */
static const double PATIENCE_S = 0.3;
static const double BOOT_S = 0.3;
static const double STEP_S = 2e-3;
static const double DELIVERY_S = 50e-6; /* received bytes are handed over this often */

static bool link_send(void *self, const uint8_t *bytes, size_t count, struct error *error) {
    struct bench *bench = self;
    return uart_write(&bench->uart, bytes, count) == count ||
           fail(error, "the simulated UART's queue is full");
}

static bool link_receive(void *self, uint8_t *bytes, size_t capacity, size_t *count,
                         double timeout_s, struct error *error) {
    struct bench *bench = self;
    const struct wires *wires = &bench->board.wires;
    uint64_t deadline = wires->tick + wires_ticks(wires, timeout_s) + 1;
    while ((*count = uart_read(&bench->uart, bytes, capacity)) == 0 && wires->tick < deadline) {
        uint64_t until = wires->tick + wires_ticks(wires, DELIVERY_S);
        if (!board_run(&bench->board, until < deadline ? until : deadline, error)) {
            return false;
        }
    }
    return true;
}

static double link_now(void *self) {
    const struct bench *bench = self;
    return wires_seconds_since(&bench->board.wires, 0);
}

static bool unknown_adc(const char *name, struct error *error) {
    char known[256] = "";
    for (size_t i = 0; adc_models[i]; i++) {
        text_append(known, sizeof known, ", ", "%s", adc_models[i]->name);
    }
    return fail_usage(error, "--adc: '%s' is not one of %s", name, known);
}

bool bench_open(struct bench *bench, const struct bench_config *config, struct analog *input,
                struct error *error) {
    memset(bench, 0, sizeof *bench);
    const struct adc_model *model = adc_model_named(config->adc ? config->adc : BENCH_DEFAULT_ADC);
    const struct gateware *gateware;
    if (!model) {
        return unknown_adc(config->adc, error);
    }
    if (!library_load(&gateware, config->board ? config->board : BENCH_DEFAULT_BOARD, model->chip,
                      config->option, config->variant, error)) {
        return false;
    }
    bench->adc = adc_create(model, &bench->front_end, input);
    bench->front_end.seed = config->noise_seed;
    if (!bench->adc || !flash_init(&bench->flash)) {
        return fail(error, "out of memory");
    }
    if (config->flash) {
        memcpy(bench->flash.memory, config->flash, FLASH_BYTES);
    }
    if (!image_load(&bench->flash, config->firmware, error)) {
        return false;
    }
    const struct power_up start = {
        config->power_up_seed,
        config->power_up_seed != 0 || config->boots_from_flash ? NULL : image_code(&bench->flash),
        image_header(&bench->flash)->length};
    bench->is_preloaded = start.ram != NULL;
    uart_init(&bench->uart);
    client_init(&bench->client, (struct transport){bench, link_send, link_receive, link_now},
                PATIENCE_S);
    board_power_up(&bench->board, gateware, start);
    board_attach(&bench->board, &bench->adc->device);
    board_attach(&bench->board, &bench->flash.device);
    board_attach(&bench->board, &bench->uart.to_board.device);
    board_attach(&bench->board, &bench->uart.from_board.device);
    return true;
}

void bench_attach_marks(struct bench *bench, const struct encoder *encoder) {
    if (encoder->mark_width > 0 || encoder->event_count > 0) {
        comparator_init(&bench->comparator, encoder, &bench->front_end);
        board_attach(&bench->board, &bench->comparator.device);
    }
}

static bool await_hello(struct bench *bench, struct error *error) {
    uint32_t hellos = bench->client.hellos;
    double deadline = link_now(bench) + BOOT_S;
    while (bench->client.hellos == hellos) {
        if (link_now(bench) > deadline) {
            const struct wires *wires = &bench->board.wires;
            return fail(error, "the firmware did not start within %g s%s", BOOT_S,
                        wires_high(wires, PIN_LED_ALIVE) ? "" : ": is its image damaged?");
        }
        if (!client_poll(&bench->client, STEP_S, error)) {
            return false;
        }
    }
    return true;
}

/* Where the RAM holds the image already, the boot ROM is shown one that is a word long. */
bool bench_boot(struct bench *bench, struct error *error) {
    struct image_header *header = image_header(&bench->flash);
    const struct image_header whole = *header;
    if (bench->is_preloaded && image_code(&bench->flash)) {
        *header = image_header_of_first_word(&bench->flash);
    }
    bench->is_preloaded = false;
    const bool has_booted = await_hello(bench, error);
    *header = whole;
    return has_booted;
}

bool bench_stop(struct bench *bench, struct error *error) {
    bench->front_end.armed = client_request(&bench->client, REQUEST_STOP, NULL, 0, error);
    return bench->front_end.armed;
}

bool bench_start(struct bench *bench, const struct start_request *start, struct error *error) {
    struct client *client = &bench->client;
    if (!client_get_info(client, error) ||
        !client_request(client, REQUEST_START, start, sizeof *start, error)) {
        return false;
    }
    double period = (double)client->info.period_ticks / client->info.clock_hz;
    bench->hellos = client->hellos;
    bench->run_ends =
        start->count ? link_now(bench) + (double)(start->count + FIFO_DEPTH) * period : INFINITY;
    return true;
}

bool bench_step(struct bench *bench, struct error *error) {
    if (bench->client.hellos != bench->hellos) {
        return fail(error, "the firmware restarted %.6f s into the run", bench_time(bench));
    }
    if (link_now(bench) > bench->run_ends + PATIENCE_S) {
        return fail(error, "the board did not report the end of the run");
    }
    return client_poll(&bench->client, STEP_S, error);
}

bool bench_finish(struct bench *bench, struct error *error) {
    while (!bench->client.ended) {
        if (!bench_step(bench, error)) {
            return false;
        }
    }
    return true;
}

bool bench_wait(struct bench *bench, double seconds, struct error *error) {
    double deadline = link_now(bench) + seconds;
    while (link_now(bench) < deadline) {
        if (!client_poll(&bench->client, deadline - link_now(bench), error)) {
            return false;
        }
    }
    return true;
}

double bench_time(const struct bench *bench) {
    return front_end_time(&bench->front_end, &bench->board.wires, bench->board.wires.tick);
}

void bench_close(struct bench *bench) {
    board_power_down(&bench->board);
    flash_free(&bench->flash);
    free(bench->adc);
    bench->adc = NULL;
}
