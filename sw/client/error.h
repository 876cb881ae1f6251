/* How host code reports failure: it fills in a `struct error` and returns false. Only main()
 * prints it. */
#ifndef CLIENT_ERROR_H
#define CLIENT_ERROR_H

#include <stdbool.h>
#include <stddef.h>

enum exit_status {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_USAGE = 2,
    EXIT_LOST = 3,
};

struct error {
    enum exit_status status;
    char message[1024];
};

/* Both return false. The message names the cause, and has no final newline. */
__attribute__((format(printf, 2, 3))) bool fail(struct error *error, const char *format, ...);
__attribute__((format(printf, 2, 3))) bool fail_usage(struct error *error, const char *format, ...);

/* Puts "CONTEXT: " before the message that is already there. Returns false. */
__attribute__((format(printf, 2, 3))) bool fail_within(struct error *error, const char *format,
                                                       ...);

/* For a command that did all its work, but whose track ended `lost`. Returns false. */
bool fail_lost(struct error *error);

/* For what the user should know of, though the command goes on. */
__attribute__((format(printf, 1, 2))) void warn_user(const char *format, ...);

/* Writes a line to standard error. Messages quote files, so control characters are replaced. */
void tell_user(const char *label, const char *message);

/* From now on, this thread's messages are added to the string in `lines` instead, as far as they
 * fit. NULL ends that. */
void tell_user_into(char *lines, size_t size);

#endif
