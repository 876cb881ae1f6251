#include "sw/host/scope/server.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <microhttpd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sw/host/host_clock.h"
#include "sw/host/scope/figures.h"
#include "sw/host/scope/json.h"
#include "sw/host/scope/page.h"
#include "sw/host/scope/report.h"

enum {
    MOST_BODY_BYTES = 4096,
    MOST_HEADER_BYTES = 32768, /* a browser sends the cookies of every port of localhost */
    MOST_CONNECTIONS = 128,
    IDLE_S = 10,
    STACK_BYTES = 1 << 20,
};

static const char JSON[] = "application/json", FILES[] = "/files/";

struct request {
    struct server *server;
    struct MHD_Connection *connection;
    size_t length;
    char body[MOST_BODY_BYTES];
};

static enum MHD_Result respond(struct MHD_Connection *connection, unsigned status, const char *type,
                               struct MHD_Response *response) {
    if (!response) {
        return MHD_NO;
    }
    MHD_add_response_header(response, "Content-Type", type);
    MHD_add_response_header(response, "Cache-Control", "no-store");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(response, "Cross-Origin-Resource-Policy", "same-origin");
    MHD_add_response_header(response, "Content-Security-Policy",
                            "default-src 'self'; img-src data:; base-uri 'none'; "
                            "form-action 'none'; frame-ancestors 'none'");
    enum MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

static enum MHD_Result send_text(struct MHD_Connection *connection, unsigned status,
                                 const char *type, const char *text) {
    return respond(
        connection, status, type,
        MHD_create_response_from_buffer(strlen(text), (void *)text, MHD_RESPMEM_MUST_COPY));
}

static enum MHD_Result refuse(struct MHD_Connection *connection, unsigned status,
                              const char *reason) {
    return send_text(connection, status, "text/plain; charset=utf-8", reason);
}

/* Frees the text. */
static enum MHD_Result send_json(struct MHD_Connection *connection, char *json) {
    enum MHD_Result result = json ? send_text(connection, MHD_HTTP_OK, JSON, json) : MHD_NO;
    free(json);
    return result;
}

static const char *header(struct MHD_Connection *connection, const char *name) {
    return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

static bool names_this_server(const struct server *server, const char *text, const char *scheme) {
    char by_number[40], by_name[40];
    snprintf(by_number, sizeof by_number, "%s127.0.0.1:%u", scheme, server->port);
    snprintf(by_name, sizeof by_name, "%slocalhost:%u", scheme, server->port);
    return text && (strcmp(text, by_number) == 0 || strcasecmp(text, by_name) == 0);
}

/* Another site cannot forge Origin, and one whose name resolves to this computer still has its own
 * Host. Returns 0 for a request that may go on, or else the status that refuses it. */
static unsigned guard(const struct server *server, struct MHD_Connection *connection,
                      const char *method, const char **reason) {
    const char *origin = header(connection, "Origin"),
               *length = header(connection, "Content-Length");
    bool is_post = strcmp(method, "POST") == 0;
    if (!names_this_server(server, header(connection, "Host"), "")) {
        *reason = "the Host is not this scope's: open the address that it printed";
        return MHD_HTTP_FORBIDDEN;
    }
    if ((origin || is_post) && !names_this_server(server, origin, "http://")) {
        *reason = "the Origin is not this scope's: only its own page may command the board";
        return MHD_HTTP_FORBIDDEN;
    }
    if (!is_post && strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0) {
        *reason = "the scope takes only GET and POST";
        return MHD_HTTP_METHOD_NOT_ALLOWED;
    }
    if (header(connection, "Transfer-Encoding")) {
        *reason = "a request must state its length";
        return MHD_HTTP_LENGTH_REQUIRED;
    }
    *reason = "the request is too long";
    return length && strtoull(length, NULL, 10) > MOST_BODY_BYTES ? MHD_HTTP_CONTENT_TOO_LARGE : 0;
}

static enum MHD_Result send_file(const struct request *request, const char *name) {
    char path[PATH_MAX];
    struct stat details;
    snprintf(path, sizeof path, "%s/%s", request->server->folder, name);
    int file = desk_has_file(request->server->desk, name) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0) {
        return refuse(request->connection, MHD_HTTP_NOT_FOUND, "there is no such recording");
    }
    struct MHD_Response *response =
        fstat(file, &details) == 0 ? MHD_create_response_from_fd64((uint64_t)details.st_size, file)
                                   : NULL;
    if (!response) {
        close(file);
    }
    return respond(request->connection, MHD_HTTP_OK, "application/octet-stream", response);
}

/* The fit gets a tenth of a processor at most, however many tabs ask. */
static char *periodic_error(struct server *server) {
    double began_at = host_clock();
    if (began_at > server->fit_expires_at) {
        desk_copy_news(server->desk, server->copy);
        cJSON *periodic = cJSON_CreateObject();
        figures_add_periodic_error(periodic, &server->copy->view);
        free(server->fit);
        server->fit = json_finish(periodic);
        server->fit_expires_at = began_at + fmax(0.9, 10 * (host_clock() - began_at));
    }
    return server->fit ? strdup(server->fit) : NULL;
}

static unsigned span_asked(struct MHD_Connection *connection) {
    const char *text = MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, "span");
    unsigned long span = text ? strtoul(text, NULL, 10) : 1;
    return span < VIEW_SPANS ? (unsigned)span : VIEW_SPANS - 1;
}

/* Nothing here changes the board or the scope. */
static enum MHD_Result get(const struct request *request, const char *path) {
    struct MHD_Connection *connection = request->connection;
    const struct page_file *file = page_file_at(path);
    if (file) {
        return send_text(connection, MHD_HTTP_OK, file->type, file->text);
    }
    if (strncmp(path, FILES, strlen(FILES)) == 0) {
        return send_file(request, path + strlen(FILES));
    }
    bool wants_state = strcmp(path, "/state") == 0,
         wants_fit = strcmp(path, "/periodic-error") == 0;
    if (!wants_state && !wants_fit && strcmp(path, "/settings") != 0) {
        return refuse(connection, MHD_HTTP_NOT_FOUND, "there is no such page");
    }
    struct server *server = request->server;
    pthread_mutex_lock(&server->turn);
    if (!wants_fit) {
        desk_copy_news(server->desk, server->copy);
    }
    char *json = wants_fit     ? periodic_error(server)
                 : wants_state ? report_state(server->copy, span_asked(connection))
                               : report_settings(&server->copy->view);
    pthread_mutex_unlock(&server->turn);
    return send_json(connection, json);
}

static enum MHD_Result place_order(const struct request *request) {
    struct order order;
    struct error error;
    unsigned number;
    if (!order_parse(&order, request->body, request->length, request->server->folder, &error)) {
        return refuse(request->connection, MHD_HTTP_BAD_REQUEST, error.message);
    }
    if (!desk_place_order(request->server->desk, &order, &number, &error)) {
        return refuse(request->connection, MHD_HTTP_CONFLICT, error.message);
    }
    cJSON *answer = cJSON_CreateObject();
    cJSON_AddNumberToObject(answer, "number", number);
    return send_json(request->connection, json_finish(answer));
}

static enum MHD_Result post(const struct request *request, const char *path) {
    if (strcmp(path, "/run") == 0) {
        return place_order(request);
    }
    if (strcmp(path, "/stop") == 0) {
        desk_ask_to_stop(request->server->desk);
    } else if (strcmp(path, "/clear") == 0) {
        desk_clear(request->server->desk);
    } else {
        return refuse(request->connection, MHD_HTTP_NOT_FOUND, "there is no such request");
    }
    return send_text(request->connection, MHD_HTTP_OK, JSON, "{}");
}

/* Is called with the headers, then with each part of the body, and then once more. */
static enum MHD_Result handle(void *self, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *part,
                              size_t *part_bytes, void **state) {
    (void)version;
    struct request *request = *state;
    if (!request) {
        const char *reason;
        unsigned status = guard(self, connection, method, &reason);
        if (status) {
            return refuse(connection, status, reason);
        }
        *state = request = malloc(sizeof *request);
        if (request) {
            *request = (struct request){.server = self, .connection = connection};
        }
        return request ? MHD_YES : MHD_NO;
    }
    if (*part_bytes > sizeof request->body - request->length) {
        return MHD_NO;
    }
    if (*part_bytes) {
        memcpy(request->body + request->length, part, *part_bytes);
        request->length += *part_bytes;
        *part_bytes = 0;
        return MHD_YES;
    }
    return strcmp(method, "POST") == 0 ? post(request, path) : get(request, path);
}

static void forget(void *self, struct MHD_Connection *connection, void **state,
                   enum MHD_RequestTerminationCode reason) {
    (void)self, (void)connection, (void)reason;
    free(*state);
}

/* Returns the socket, or -1 with errno set. Afterwards `*port` is the one that was taken. */
static int listen_on_loopback(unsigned *port) {
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons((uint16_t)*port),
                                  .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener >= 0 &&
        (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
         bind(listener, (struct sockaddr *)&address, size) != 0 ||
         listen(listener, MOST_CONNECTIONS) != 0 ||
         getsockname(listener, (struct sockaddr *)&address, &size) != 0)) {
        int cause = errno;
        close(listener);
        errno = cause;
        return -1;
    }
    *port = ntohs(address.sin_port);
    return listener;
}

bool server_start(struct server *server, unsigned port, struct desk *desk, const char *folder,
                  struct error *error) {
    *server = (struct server){.port = port,
                              .desk = desk,
                              .folder = folder,
                              .turn = PTHREAD_MUTEX_INITIALIZER,
                              .copy = malloc(sizeof *server->copy)};
    if (!server->copy) {
        return fail(error, "out of memory");
    }
    int listener = listen_on_loopback(&server->port);
    if (listener < 0) {
        return fail(error, "cannot listen on 127.0.0.1:%u: %s", port, strerror(errno));
    }
    server->daemon = MHD_start_daemon(
        MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION | MHD_USE_ITC, 0, NULL, NULL,
        handle, server, MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_NOTIFY_COMPLETED, forget,
        NULL, MHD_OPTION_CONNECTION_LIMIT, MOST_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT, IDLE_S,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)MOST_HEADER_BYTES, MHD_OPTION_THREAD_STACK_SIZE,
        (size_t)STACK_BYTES, MHD_OPTION_END);
    return server->daemon || fail(error, "cannot start the web server");
}

void server_stop(struct server *server) {
    if (server->daemon) {
        MHD_stop_daemon(server->daemon);
    }
    free(server->fit);
    free(server->copy);
    *server = (struct server){0};
}
