#include "sw/host/plot/harmonics_figure.h"

enum {
    WIDTH = 900,
    HEIGHT = 500,
    MOST_POINTS = 4000
};

void draw_harmonics(struct gnuplot *gnuplot, const struct survey *survey) {
    FILE *script = gnuplot->script;
    gnuplot_begin(gnuplot, WIDTH, HEIGHT);
    fputs("$errors << END\n", script);
    /* An even spread could alias with the speed, so each stretch gives a point by a hash. */
    size_t stretch = survey->point_count / MOST_POINTS + 1;
    for (size_t first = 0; first + stretch <= survey->point_count; first += stretch) {
        const struct survey_point *point =
            &survey->points[first + (first * 2654435761U >> 16) % stretch];
        fprintf(script, "%.2f %.4f %.4f\n", 360 * point->phase, 360 * point->before,
                360 * point->after);
    }
    fprintf(script,
            "END\nset key above\nset xrange [0:360]\nset xtics 45\n"
            "set xlabel 'measured phase (deg)'\nset ylabel 'error about a smooth motion (deg)'\n"
            "set style data points\n"
            "plot $errors using 1:2 pointtype 7 pointsize 0.4 linecolor '#c62828' "
            "title 'before: %.3f deg rms', "
            "$errors using 1:3 pointtype 7 pointsize 0.4 linecolor '#14386b' "
            "title 'after: %.3f deg rms'\n",
            360 * survey->before, 360 * survey->after);
}
