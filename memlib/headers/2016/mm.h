/* What your allocator defines. */
#ifndef MDRIVER_MM_H
#define MDRIVER_MM_H

#include <stdbool.h>
#include <stdio.h>

/* Starts an empty heap and resets every global. Returns false on failure. */
bool mm_init(void);

void* mm_malloc(size_t size);
void mm_free(void* ptr);
void* mm_realloc(void* ptr, size_t size);
void* mm_calloc(size_t count, size_t size);

/* Returns whether the heap's invariants hold. The driver calls it around every request when run with -D. */
bool mm_checkheap(int line);

#endif
