/* Containers that are known, but not read. */
#ifndef HOST_CONTAINERS_FOREIGN_H
#define HOST_CONTAINERS_FOREIGN_H

#include "sw/client/error.h"

/* Fails if the file is one of them, with its name and the way to get its samples in. */
bool refuse_foreign_file(int file, struct error *error);

#endif
