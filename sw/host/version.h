/* The release. The install rules read it from here. */
#ifndef HOST_VERSION_H
#define HOST_VERSION_H

#define RELEASE_VERSION "0.1.0"

#endif
