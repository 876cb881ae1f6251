/* Writes a gnuplot script, and runs it. */
#ifndef HOST_PLOT_GNUPLOT_H
#define HOST_PLOT_GNUPLOT_H

#include <stdio.h>

#include "sw/client/error.h"

enum picture_format {
    PICTURE_PNG,
    PICTURE_SVG,
};

/* By the ending of `path`; PNG if it has none. Another ending is a usage error of `option`. */
bool picture_format_of(const char *option, const char *path, enum picture_format *format,
                       struct error *error);

struct gnuplot {
    FILE *script; /* write commands here */
    enum picture_format format;
};

bool gnuplot_open(struct gnuplot *gnuplot, enum picture_format format, struct error *error);

/* Sets the terminal and the common style. Comes before any plot. */
void gnuplot_begin(struct gnuplot *gnuplot, int width, int height);

/* Writes `command`, then any text as a string that gnuplot can only print, then a line end. */
void gnuplot_text(struct gnuplot *gnuplot, const char *command, const char *text);

/* Copies the picture to `picture` only if gnuplot succeeds. */
bool gnuplot_run(struct gnuplot *gnuplot, FILE *picture, struct error *error);

void gnuplot_close(struct gnuplot *gnuplot);

#endif
