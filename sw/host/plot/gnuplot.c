#include "sw/host/plot/gnuplot.h"

#include <ctype.h>
#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <strings.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sw/host/reader/cells.h"

bool picture_format_of(const char *option, const char *path, enum picture_format *format,
                       struct error *error) {
    const char *ending = strrchr(basename(path), '.');
    *format = ending && strcasecmp(ending, ".svg") == 0 ? PICTURE_SVG : PICTURE_PNG;
    return !ending || *format == PICTURE_SVG || strcasecmp(ending, ".png") == 0 ||
           fail_usage(error, "%s: '%s' ends in neither .png nor .svg", option, path);
}

static bool no_scratch_file(struct error *error) {
    return fail(error, "cannot make a temporary file: %s", strerror(errno));
}

bool gnuplot_open(struct gnuplot *gnuplot, enum picture_format format, struct error *error) {
    *gnuplot = (struct gnuplot){tmpfile(), format};
    return gnuplot->script || no_scratch_file(error);
}

void gnuplot_begin(struct gnuplot *gnuplot, int width, int height) {
    bool is_svg = gnuplot->format == PICTURE_SVG;
    fprintf(gnuplot->script,
            "set encoding utf8\n"
            "set terminal %s size %d,%d noenhanced font 'DejaVu Sans,%d' background 'white'\n"
            "unset key\n"
            "set border linecolor '#606060'\n"
            "set tics nomirror textcolor 'black'\n"
            "set grid linetype 1 linecolor '#e0e0e0'\n",
            is_svg ? "svg" : "pngcairo", width, height, is_svg ? 13 : 10);
}

/* Octal escapes keep quotes, backquotes and macros from gnuplot's parser. */
void gnuplot_text(struct gnuplot *gnuplot, const char *command, const char *text) {
    struct name clean = cell_name((struct cell){text, strlen(text)});
    fprintf(gnuplot->script, "%s \"", command);
    for (const char *next = clean.text; *next; next++) {
        unsigned char byte = (unsigned char)*next;
        fprintf(gnuplot->script, isalpha(byte) ? "%c" : "\\%03o", byte);
    }
    fputs("\"\n", gnuplot->script);
}

static bool spawn(FILE *script, FILE *picture, struct error *error) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(script), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(picture), STDOUT_FILENO);
    char *const arguments[] = {"gnuplot", "--default-settings", NULL};
    pid_t child;
    int status, cause = posix_spawnp(&child, *arguments, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (cause != 0) {
        return fail(error, "cannot run gnuplot, which draws the plots: %s", strerror(cause));
    }
    return (waitpid(child, &status, 0) == child && status == 0) || fail(error, "gnuplot failed");
}

bool gnuplot_run(struct gnuplot *gnuplot, FILE *picture, struct error *error) {
    if (fflush(gnuplot->script) != 0 || ferror(gnuplot->script)) {
        return no_scratch_file(error);
    }
    rewind(gnuplot->script);
    FILE *drawn = tmpfile();
    if (!drawn) {
        return no_scratch_file(error);
    }
    bool done = spawn(gnuplot->script, drawn, error);
    rewind(drawn);
    char bytes[BUFSIZ];
    for (size_t count; done && (count = fread(bytes, 1, sizeof bytes, drawn)) > 0;) {
        fwrite(bytes, 1, count, picture);
    }
    fclose(drawn);
    return done;
}

void gnuplot_close(struct gnuplot *gnuplot) {
    if (gnuplot->script) {
        fclose(gnuplot->script);
    }
}
