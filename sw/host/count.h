#ifndef HOST_COUNT_H
#define HOST_COUNT_H

#define COUNT(array) (sizeof(array) / sizeof *(array))

#endif
