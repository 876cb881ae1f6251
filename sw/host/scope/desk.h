/* What the board's thread and the page's threads share. Both hold the lock only to copy, and a tab
 * has no state here. So no tab can delay a row, or make anything grow. */
#ifndef HOST_SCOPE_DESK_H
#define HOST_SCOPE_DESK_H

#include <pthread.h>

#include "sw/host/scope/job.h"
#include "sw/host/scope/view.h"

enum {
    DESK_ENTRIES = 16
};

/* An order, and what has come of it. */
struct entry {
    unsigned number; /* from 1 */
    char command[256], file[64], output[JOB_OUTPUT_BYTES];
    bool has_ended, has_file;
    int status;
};

/* All that a tab is shown. */
struct news {
    char port[256];
    char trouble[1024];    /* why there is no board; empty while there is one */
    char notice[256];      /* stands until the position is declared again, or the user clears it */
    uint64_t missing_rows; /* while no order ran; a command reports its own */
    struct view view;
    unsigned orders; /* so far */
    struct entry entries[DESK_ENTRIES];
};

struct desk {
    pthread_mutex_t lock;
    struct news news;
    struct order order;
    bool order_waits, stop_waits;
};

/* NULL when out of memory. The result is for free(). */
struct desk *desk_create(void);

/* The board's thread changes the news between these two. */
struct news *desk_lock(struct desk *desk);
void desk_unlock(struct desk *desk);

/* Age 0 is the latest order. NULL if there is none so old. */
struct entry *news_entry(struct news *news, unsigned age);

void desk_copy_news(struct desk *desk, struct news *copy);

/* Refuses while there is no board, or another order runs. Gives the order's number. */
bool desk_place_order(struct desk *desk, const struct order *order, unsigned *number,
                      struct error *error);

void desk_ask_to_stop(struct desk *desk);

/* Forgets the peaks, the flags seen, and the notice. */
void desk_clear(struct desk *desk);

/* For the board's thread. Each gives what waits only once. */
bool desk_take_order(struct desk *desk, struct order *order);
bool desk_take_stop(struct desk *desk);

/* Whether an order of this scope has written a file of that name. */
bool desk_has_file(struct desk *desk, const char *name);

#endif
