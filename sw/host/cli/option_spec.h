/* One option of a command. */
#ifndef HOST_CLI_OPTION_SPEC_H
#define HOST_CLI_OPTION_SPEC_H

#include <stdbool.h>

/* Tables of these end with an entry that has no name. */
struct option_spec {
    const char *name;  /* without the dashes */
    const char *value; /* as help shows it, with "FILE" in it for a file; NULL for a switch */
    const char *help;
    bool is_output; /* then it may not name the same file as another argument */
};

#endif
