/* `subnyq scope`: a live view of a board in the browser. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sw/host/link/interrupt.h"
#include "sw/host/scope/server.h"
#include "sw/host/scope/session.h"

enum {
    RETRY_US = 300000
};

struct scope {
    const char *folder;
    int64_t http_port;
    struct desk *desk;
    struct server server;
};

/* Settings given as options are applied only now, and not over what the page has set since. */
static bool begin_serving(struct scope *scope, struct live *live, struct error *error) {
    struct assignment assignments[MAX_GIVEN_OPTIONS];
    struct news *news = &scope->desk->news;
    snprintf(news->port, sizeof news->port, "%s", live->serial.path);
    news->view.info = live->client.info;
    news->view.settings = live->settings;
    if (!server_start(&scope->server, (unsigned)scope->http_port, scope->desk, scope->folder,
                      error)) {
        return false;
    }
    if (option_assignments(live->arguments, assignments) &&
        !(live_plan(live, error) && live_prepare(live, error))) {
        return false;
    }
    printf("http://127.0.0.1:%u/\n", scope->server.port);
    fflush(stdout);
    fputs("Open that address in a browser on this computer. Ctrl-C ends the scope.\n", stderr);
    return true;
}

/* A port that never answered is a mistake, and one that has gone may come back. */
static bool serve(struct scope *scope, const struct arguments *arguments, struct error *error) {
    struct live live;
    if (!live_open(&live, arguments, error)) {
        return false;
    }
    if (!begin_serving(scope, &live, error)) {
        live_close(&live);
        return false;
    }
    for (bool is_open = true;; is_open = live_open(&live, arguments, error)) {
        if (is_open) {
            session_run(&live, scope->desk, error);
            live_close(&live);
        }
        if (interrupted()) {
            return true;
        }
        session_report_trouble(scope->desk, error);
        usleep(RETRY_US);
    }
}

static bool check_folder(const char *folder, struct error *error) {
    struct stat details;
    if (stat(folder, &details) != 0) {
        return fail(error, "--folder %s: %s", folder, strerror(errno));
    }
    return S_ISDIR(details.st_mode) || fail(error, "--folder %s is not a folder", folder);
}

static bool run_scope(const struct arguments *arguments, struct error *error) {
    const char *folder = option_text(arguments, "folder");
    struct scope scope = {.folder = folder ? folder : "."};
    if (!option_integer(arguments, "http-port", 1024, 65535, &scope.http_port, error) ||
        !check_folder(scope.folder, error)) {
        return false;
    }
    scope.desk = desk_create();
    if (!scope.desk) {
        return fail(error, "out of memory");
    }
    interrupt_catch();
    bool has_served = serve(&scope, arguments, error);
    server_stop(&scope.server);
    free(scope.desk);
    return has_served;
}

static const struct option_spec options[] = {
    {"folder", "DIR", "where recordings and bursts go; default: the current folder", false},
    {"http-port", "N", "the page's TCP port; default: any that is free", false},
    {0},
};

static const struct command scope_command = {
    .name = "scope",
    .summary = "watch and set up a board in the browser",
    .usage = "--port DEVICE [OPTIONS]",
    .description =
        "Serves a live page to this computer alone, and prints its address on the first line of "
        "standard output. The page shows the position, the status, the signal with its ellipse and "
        "periodic error, rolling plots and a spectrum. Its buttons run zero, home, set, save, "
        "calibrate and record.\n"
        "It runs until Ctrl-C, and waits for a board that is unplugged or restarts. Settings are "
        "applied once, as by `set`.",
    .example = "subnyq scope --port /dev/ttyUSB1 --pitch 20um",
    .options = {port_options, options},
    .takes_setting = takes_every_setting,
    .run = run_scope,
};
REGISTER_COMMAND(scope_command)
