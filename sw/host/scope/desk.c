#include "sw/host/scope/desk.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sw/client/text.h"

struct desk *desk_create(void) {
    struct desk *desk = calloc(1, sizeof *desk);
    if (desk) {
        pthread_mutex_init(&desk->lock, NULL);
        view_init(&desk->news.view);
    }
    return desk;
}

struct news *desk_lock(struct desk *desk) {
    pthread_mutex_lock(&desk->lock);
    return &desk->news;
}

void desk_unlock(struct desk *desk) {
    pthread_mutex_unlock(&desk->lock);
}

struct entry *news_entry(struct news *news, unsigned age) {
    bool is_kept = age < news->orders && age < DESK_ENTRIES;
    return is_kept ? &news->entries[(news->orders - age) % DESK_ENTRIES] : NULL;
}

void desk_copy_news(struct desk *desk, struct news *copy) {
    *copy = *desk_lock(desk);
    desk_unlock(desk);
}

static void begin_entry(struct entry *entry, unsigned number, const struct order *order) {
    *entry = (struct entry){.number = number};
    snprintf(entry->file, sizeof entry->file, "%s", order->file);
    snprintf(entry->command, sizeof entry->command, "subnyq %s", order->command);
    for (const char *word = NULL; (word = order_next_word(order, word));) {
        text_append(entry->command, sizeof entry->command, " ", "%s", word);
    }
}

bool desk_place_order(struct desk *desk, const struct order *order, unsigned *number,
                      struct error *error) {
    struct news *news = desk_lock(desk);
    const struct entry *latest = news_entry(news, 0);
    bool placed = (!*news->trouble || fail(error, "there is no board: %s", news->trouble)) &&
                  (!latest || latest->has_ended ||
                   fail(error, "`%s` is still running: stop it first", latest->command));
    if (placed) {
        *number = ++news->orders;
        begin_entry(news_entry(news, 0), *number, order);
        desk->order = *order;
        desk->order_waits = true;
        desk->stop_waits = false;
    }
    desk_unlock(desk);
    return placed;
}

void desk_ask_to_stop(struct desk *desk) {
    desk_lock(desk);
    desk->stop_waits = true;
    desk_unlock(desk);
}

void desk_clear(struct desk *desk) {
    struct news *news = desk_lock(desk);
    view_clear_peaks(&news->view);
    *news->notice = '\0';
    desk_unlock(desk);
}

bool desk_take_order(struct desk *desk, struct order *order) {
    desk_lock(desk);
    bool waits = desk->order_waits;
    if (waits) {
        *order = desk->order;
    }
    desk->order_waits = false;
    desk_unlock(desk);
    return waits;
}

bool desk_take_stop(struct desk *desk) {
    desk_lock(desk);
    bool waits = desk->stop_waits;
    desk->stop_waits = false;
    desk_unlock(desk);
    return waits;
}

bool desk_has_file(struct desk *desk, const char *name) {
    struct news *news = desk_lock(desk);
    bool found = false;
    const struct entry *entry;
    for (unsigned age = 0; *name && (entry = news_entry(news, age)); age++) {
        found |= entry->has_file && strcmp(entry->file, name) == 0;
    }
    desk_unlock(desk);
    return found;
}
