/* The record of settings in a flash sector, or in the ROM of a system without flash, is a frame of
 * this version and type. */
#ifndef SUBNYQ_STORED_H
#define SUBNYQ_STORED_H

enum {
    STORE_VERSION = 1,
    STORE_TYPE = 0xC0,
};

#endif
