/* The built-in `explicit` in plain C: boundary tags, one LIFO list, first fit. Tests break it in known
 * ways, and scripts/bench times the built-in against it. */

#include "memlib.h"
#include "mm.h"

#include <stdint.h>
#include <string.h>

enum { TAGS = 8, LEAST = 16, CHUNK = 4096, USED = 1 };

static char* base;
static uint32_t first_free;

static uint32_t* word(char* block, int index) {
    return (uint32_t*)block + index;
}

static uint32_t size_of(char* block) {
    return *word(block, -1) & ~7U;
}

static void mark(char* block, uint32_t size, uint32_t used) {
    *word(block, -1) = size | used;
    *word(block + size, -2) = size | used;
}

static void list(char* block) {
    *word(block, 0) = first_free;
    *word(block, 1) = 0;
    if (first_free != 0)
        *word(base + first_free, 1) = (uint32_t)(block - base);
    first_free = (uint32_t)(block - base);
}

static void unlist(char* block) {
    const uint32_t next = *word(block, 0);
    const uint32_t previous = *word(block, 1);
    if (previous != 0)
        *word(base + previous, 0) = next;
    else
        first_free = next;
    if (next != 0)
        *word(base + next, 1) = previous;
}

static char* release(char* block, uint32_t size) {
    if (!(*word(block + size, -1) & USED)) {
        unlist(block + size);
        size += size_of(block + size);
    }
    if (!(*word(block, -2) & USED)) {
        size += *word(block, -2);
        block -= *word(block, -2);
        unlist(block);
    }
    mark(block, size, 0);
    list(block);
    return block;
}

static char* extend(uint32_t size) {
    char* block = mem_sbrk((int)size);
    if ((intptr_t)block == -1)
        return NULL;
    *word(block + size, -1) = USED;
    return release(block, size);
}

int mm_init(void) {
    first_free = 0;
    base = mem_sbrk(16);
    if ((intptr_t)base == -1)
        return -1;
    mark(base + 8, TAGS, USED);
    *word(base, 3) = USED;
    return extend(CHUNK) == NULL ? -1 : 0;
}

void* mm_malloc(size_t size) {
    if (size == 0 || size > INT32_MAX - LEAST)
        return NULL;
    const uint32_t wanted = (uint32_t)(size + TAGS + 7) & ~7U;
    uint32_t link = first_free;
    while (link != 0 && size_of(base + link) < wanted)
        link = *word(base + link, 0);
    char* block = link != 0 ? base + link : extend(wanted > CHUNK ? wanted : CHUNK);
    if (block == NULL)
        return NULL;

    const uint32_t spare = size_of(block) - wanted;
    unlist(block);
    mark(block, spare < LEAST ? wanted + spare : wanted, USED);
    if (spare >= LEAST) {
        mark(block + wanted, spare, 0);
        list(block + wanted);
    }
    return block;
}

void mm_free(void* ptr) {
    if (ptr != NULL)
        release(ptr, size_of(ptr));
}

void* mm_realloc(void* ptr, size_t size) {
    char* moved = mm_malloc(size);
    if (ptr == NULL || (moved == NULL && size != 0))
        return moved;
    const size_t capacity = size_of(ptr) - TAGS;
    if (moved != NULL)
        memcpy(moved, ptr, size < capacity ? size : capacity);
    mm_free(ptr);
    return moved;
}
