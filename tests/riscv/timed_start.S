/* The firmware's start-up, with the flash selected for as long as the interrupt runs. */
#define SELECT_ADDRESS (4 * REG_FLASH_SELECT - 256)(zero)
#define BEFORE_INTERRUPT li tp, 1; sw tp, SELECT_ADDRESS
#define AFTER_INTERRUPT sw zero, SELECT_ADDRESS

#include "sw/firmware/core/start.S"
