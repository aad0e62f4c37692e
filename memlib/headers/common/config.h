/* For an allocator that includes config.h where there is none. The driver defines the two values. */
#ifndef MDRIVER_CONFIG_H
#define MDRIVER_CONFIG_H

#ifndef ALIGNMENT
#define ALIGNMENT MDRIVER_ALIGNMENT
#endif

#define MAX_HEAP MDRIVER_HEAP_LIMIT
#define MAX_DENSE_HEAP MDRIVER_HEAP_LIMIT
#define MAX_HEAP_SIZE MDRIVER_HEAP_LIMIT

#endif
