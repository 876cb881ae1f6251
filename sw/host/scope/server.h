/* The scope's HTTP server, on the loopback address and in threads of its own. */
#ifndef HOST_SCOPE_SERVER_H
#define HOST_SCOPE_SERVER_H

#include "sw/host/scope/desk.h"

/* Must stay where it is while it runs. */
struct server {
    unsigned port;

    struct MHD_Daemon *daemon;
    struct desk *desk;
    const char *folder;
    /* Tabs take turns with one copy of the news, so that they cannot crowd the board out. */
    pthread_mutex_t turn;
    struct news *copy;
    char *fit; /* of the periodic error, for all tabs */
    double fit_expires_at;
};

/* Port 0 takes any that is free. Recordings go to `folder`. */
bool server_start(struct server *server, unsigned port, struct desk *desk, const char *folder,
                  struct error *error);

/* Also for a server that is all zeros, or did not start. */
void server_stop(struct server *server);

#endif
