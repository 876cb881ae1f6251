/* What the names and units of columns and settings mean. */
#ifndef HOST_READER_NAMES_H
#define HOST_READER_NAMES_H

#include "sw/host/reader/cells.h"

#define TIME_WORDS                                                                                 \
    "time times t timestamp elapsed zeit temps tiempo tempo tijd tid czas "                        \
    "\u0412\u0440\u0435\u043c\u044f \u0432\u0440\u0435\u043c\u044f \u65f6\u95f4 \u6642\u9593 "     \
    "\uc2dc\uac04"

/* Whether `word` is in a list with a space between words. Case does not matter. */
bool is_one_of(const char *word, const char *list);

/* The first run of letters, up to a capital that follows a small letter. */
struct name name_first_word(const char *name);

/* Steps through those words: `*at` starts as `name`, and is left just after each. */
bool name_next_word(const char *name, const char **at, struct name *word);

bool name_has_word(const char *name, const char *list);

/* The letters before any bracket, run together and in lower case. */
struct name name_letters(const char *name);

/* The unit in "Time (ms)", "time_ms", "t/ms", "in ms", "TimeMs" or "ms"; empty if there is none.
 * What is in brackets counts as a unit even if it is unknown. */
struct name name_unit(const char *name);

/* The unit of time in a line that starts as "Time in ms", "timems" or "t [us] a b" does; or 0. */
long double time_heading_unit(const char *line);

/* Whether a heading scales its unit, as "Time x1e-3 s" and "time_100ns" do. */
bool time_heading_has_factor(const char *heading);

/* Whether a heading says "time" at most, so that no unit can be hidden in it. */
bool time_heading_is_plain(const char *heading);

/* Each gives the unit's size in SI, or 0 if it is no unit of that kind. */
long double unit_seconds(const char *unit);
long double unit_hertz(const char *unit);
long double unit_volts(const char *unit);

/* A unit of travel as unit_parse() spells it, or NULL. */
const char *unit_of_travel(const char *unit);

/* The same from any word of a name, as in "position_mm_actual". NULL if there are two. */
const char *name_unit_of_travel(const char *name);

/* Whether a cell of a header holds a unit and nothing else. */
bool is_bare_unit(const char *text);

#endif
