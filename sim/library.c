#include "sim/library.h"

#include <dlfcn.h>
#include <errno.h>
#include <glob.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "sw/client/text.h"

bool library_path(char path[PATH_MAX], const char *name, struct error *error) {
    static const char *const folders[] = {"lib/subnyq", "../lib/subnyq"};
    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof program - 1) < 0) {
        return fail(error, "cannot find this program's folder: %s", strerror(errno));
    }
    const char *home = dirname(program);
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        if (snprintf(path, PATH_MAX, "%s/%s", home, folders[i]) < PATH_MAX &&
            access(path, X_OK) == 0) {
            return snprintf(path, PATH_MAX, "%s/%s/%s", home, folders[i], name) < PATH_MAX ||
                   fail(error, "%s: %s", name, strerror(ENAMETOOLONG));
        }
    }
    return fail(error, "the simulator is missing: there is no lib/subnyq in or beside %s", home);
}

static bool unknown_board(const char *board, const char *chip, struct error *error) {
    char name[NAME_MAX];
    char pattern[PATH_MAX];
    char known[256] = "";
    glob_t found;
    int ending = snprintf(name, sizeof name, "*-%s.so", chip) - 1;
    if (library_path(pattern, name, error) && glob(pattern, 0, NULL, &found) == 0) {
        for (size_t i = 0; i < found.gl_pathc; i++) {
            const char *file = strrchr(found.gl_pathv[i], '/') + 1;
            text_append(known, sizeof known, ", ", "%.*s", (int)strlen(file) - ending, file);
        }
        globfree(&found);
    }
    return *known ? fail_usage(error, "--board: '%s' is not one of %s", board, known)
                  : fail(error, "no simulated board has been built for the %s", chip);
}

static bool is_built(const char *build, char path[PATH_MAX], struct error *error) {
    char name[NAME_MAX + sizeof ".so"];
    snprintf(name, sizeof name, "%s.so", build);
    return library_path(path, name, error) && access(path, F_OK) == 0;
}

bool library_load(const struct gateware **gateware, const char *board, const char *chip,
                  const char *option, const char *variant, struct error *error) {
    char build[NAME_MAX];
    char path[PATH_MAX];
    if (!library_path(path, "", error)) {
        return false;
    }
    size_t plain = (size_t)snprintf(build, sizeof build, "%s-%s", board, chip);
    if (plain >= sizeof build || strchr(board, '/') || !is_built(build, path, error)) {
        return unknown_board(board, chip, error);
    }
    if (option) {
        text_append(build, sizeof build, "-", "%s", option);
        if (!is_built(build, path, error)) {
            build[plain] = '\0';
        }
    }
    if (variant) {
        text_append(build, sizeof build, "-", "%s", variant);
    }
    if (!is_built(build, path, error)) {
        return fail(error, "the simulated board %s has not been built", build);
    }
    void *object = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    *gateware = object ? dlsym(object, "subnyq_gateware") : NULL;
    return *gateware || fail(error, "cannot load the simulated board: %s", dlerror());
}
