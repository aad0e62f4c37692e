/* What your allocator defines. */
#ifndef MDRIVER_MM_H
#define MDRIVER_MM_H

#include <stdio.h>

/* Starts an empty heap and resets every global. Returns 0, or -1 on failure. */
int mm_init(void);

void* mm_malloc(size_t size);
void mm_free(void* ptr);
void* mm_realloc(void* ptr, size_t size);
void* mm_calloc(size_t count, size_t size);

/* Checks the heap's invariants. The driver calls it around every request when run with -D. */
void mm_checkheap(int verbose);

#endif
