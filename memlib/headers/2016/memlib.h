/* The simulated heap. */
#ifndef MDRIVER_MEMLIB_H
#define MDRIVER_MEMLIB_H

#include <stdbool.h>
#include <stdint.h>
#include <unistd.h>

/* Grows the heap and returns the first new byte, or (void *)-1. The heap never shrinks. */
void* mem_sbrk(intptr_t increment);

void* mem_heap_lo(void); /* the heap's first byte */
void* mem_heap_hi(void); /* its last byte */
size_t mem_heapsize(void);
size_t mem_pagesize(void);

void* mem_memcpy(void* destination, const void* source, size_t bytes);
void* mem_memset(void* destination, int value, size_t bytes);

/* Load and store a value of up to 8 bytes. */
uint64_t mem_read(const void* address, size_t bytes);
void mem_write(void* address, uint64_t value, size_t bytes);

/* Prints the heap's bytes at address + offset. */
void hprobe(void* address, int offset, size_t bytes);

/* The same functions under Penn State's names. */
void* mm_sbrk(intptr_t increment);
void* mm_heap_lo(void);
void* mm_heap_hi(void);
size_t mm_heapsize(void);
size_t mm_pagesize(void);
void* mm_memcpy(void* destination, const void* source, size_t bytes);
void* mm_memset(void* destination, int value, size_t bytes);

/* The driver's own: an allocator must not call these. */
void mem_init();
void mem_deinit(void);
void mem_reset_brk(void);

#endif
