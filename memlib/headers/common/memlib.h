/* The simulated heap. */
#ifndef MDRIVER_MEMLIB_H
#define MDRIVER_MEMLIB_H

#include <unistd.h>

/* Grows the heap and returns the first new byte, or (void *)-1. The heap never shrinks. */
void* mem_sbrk(int increment);

void* mem_heap_lo(void); /* the heap's first byte */
void* mem_heap_hi(void); /* its last byte */
size_t mem_heapsize(void);
size_t mem_pagesize(void);

/* The driver's own: an allocator must not call these. */
void mem_init(void);
void mem_deinit(void);
void mem_reset_brk(void);

#endif
