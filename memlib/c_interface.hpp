#pragma once

// Every edition's memlib functions, over `memlib::heap`. An mm.c sees them through its edition's
// memlib.h, in headers/; the runner adapts the calls where that declares narrower arguments.

#include <cstddef>
#include <cstdint>

extern "C" {

void mem_init();
void mem_deinit();
void mem_reset_brk();

/// Grows the heap and returns the old break, or `(void*)-1` with `errno` set to ENOMEM.
void* mem_sbrk(std::intptr_t increment);
void* mem_heap_lo();
void* mem_heap_hi();
std::size_t mem_heapsize();
std::size_t mem_pagesize();

// Since 2016.
void* mem_memcpy(void* destination, const void* source, std::size_t bytes);
void* mem_memset(void* destination, int value, std::size_t bytes);
std::uint64_t mem_read(const void* address, std::size_t bytes);
void mem_write(void* address, std::uint64_t value, std::size_t bytes);
void hprobe(void* address, int offset, std::size_t bytes);

// Utah's, for a heap of pages.
void* mem_map(std::size_t bytes);
void mem_unmap(void* address, std::size_t bytes);

// Penn State's names.
void* mm_sbrk(std::intptr_t increment);
void* mm_heap_lo();
void* mm_heap_hi();
std::size_t mm_heapsize();
std::size_t mm_pagesize();
void* mm_memcpy(void* destination, const void* source, std::size_t bytes);
void* mm_memset(void* destination, int value, std::size_t bytes);
}
