/* Structs and small functions in place of macros. Only free blocks have footers, so each header says whether
 * the block before is used. The free blocks form a ring, and the search takes the best of a few fits. */

#include "memlib.h"
#include "mm.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef uint64_t word_t;

typedef struct block {
    word_t header;
    struct block* next;
    struct block* prev;
} block_t;

static const size_t wsize = sizeof(word_t);
static const size_t dsize = 2 * sizeof(word_t);
static const size_t least_size = 4 * sizeof(word_t);
static const size_t chunk_size = 4096;

static block_t* ring;

static word_t pack(size_t size, bool used, bool prev_used) {
    return size | (word_t)used | (word_t)prev_used << 1;
}

static size_t get_size(block_t* block) {
    return block->header & ~(word_t)15;
}

static bool is_used(block_t* block) {
    return (block->header & 1) != 0;
}

static bool is_prev_used(block_t* block) {
    return (block->header & 2) != 0;
}

static block_t* find_next(block_t* block) {
    return (block_t*)((char*)block + get_size(block));
}

static block_t* find_prev(block_t* block) {
    word_t footer = *((word_t*)block - 1);
    return (block_t*)((char*)block - (footer & ~(word_t)15));
}

static void write_header(block_t* block, size_t size, bool used, bool prev_used) {
    block->header = pack(size, used, prev_used);
}

static void write_footer(block_t* block) {
    *(word_t*)((char*)block + get_size(block) - wsize) = block->header;
}

static void tell_next(block_t* block, bool used) {
    block_t* next = find_next(block);
    write_header(next, get_size(next), is_used(next), used);
}

static void link_block(block_t* block) {
    if (ring == NULL) {
        block->next = block;
        block->prev = block;
        ring = block;
        return;
    }
    block->next = ring;
    block->prev = ring->prev;
    ring->prev->next = block;
    ring->prev = block;
}

static void unlink_block(block_t* block) {
    if (block->next == block) {
        ring = NULL;
        return;
    }
    block->prev->next = block->next;
    block->next->prev = block->prev;
    if (ring == block)
        ring = block->next;
}

static block_t* coalesce(block_t* block) {
    size_t size = get_size(block);
    block_t* next = find_next(block);
    if (!is_used(next)) {
        unlink_block(next);
        size += get_size(next);
    }
    if (!is_prev_used(block)) {
        block = find_prev(block);
        unlink_block(block);
        size += get_size(block);
    }
    write_header(block, size, false, true);
    write_footer(block);
    tell_next(block, false);
    link_block(block);
    return block;
}

static block_t* extend_heap(size_t size) {
    char* payload = mem_sbrk((int)size);
    if (payload == (char*)-1)
        return NULL;
    block_t* block = (block_t*)(payload - wsize);
    write_header(block, size, false, is_prev_used(block));
    write_header(find_next(block), 0, true, false);
    return coalesce(block);
}

static block_t* find_fit(size_t need) {
    block_t* best = NULL;
    block_t* block = ring;
    for (int fits = 0; block != NULL && fits < 4;) {
        if (get_size(block) >= need) {
            fits += 1;
            if (best == NULL || get_size(block) < get_size(best))
                best = block;
        }
        block = block->next == ring ? NULL : block->next;
    }
    return best;
}

static void place(block_t* block, size_t need) {
    size_t spare = get_size(block) - need;
    unlink_block(block);
    if (spare < least_size) {
        write_header(block, get_size(block), true, true);
        tell_next(block, true);
        return;
    }
    write_header(block, need, true, true);
    block_t* rest = find_next(block);
    write_header(rest, spare, false, true);
    write_footer(rest);
    link_block(rest);
}

int mm_init(void) {
    word_t* start = mem_sbrk((int)dsize);
    if (start == (word_t*)-1)
        return -1;
    start[1] = pack(0, true, true);
    ring = NULL;
    return extend_heap(chunk_size) == NULL ? -1 : 0;
}

void* mm_malloc(size_t size) {
    if (size == 0)
        return NULL;
    size_t need = (size + wsize + dsize - 1) / dsize * dsize;
    if (need < least_size)
        need = least_size;
    block_t* block = find_fit(need);
    if (block == NULL)
        block = extend_heap(need > chunk_size ? need : chunk_size);
    if (block == NULL)
        return NULL;
    place(block, need);
    return (char*)block + wsize;
}

void mm_free(void* ptr) {
    if (ptr != NULL)
        coalesce((block_t*)((char*)ptr - wsize));
}

void* mm_realloc(void* ptr, size_t size) {
    void* moved = mm_malloc(size);
    if (ptr == NULL || (moved == NULL && size != 0))
        return moved;
    size_t kept = get_size((block_t*)((char*)ptr - wsize)) - wsize;
    if (kept > size)
        kept = size;
    if (moved != NULL)
        memcpy(moved, ptr, kept);
    mm_free(ptr);
    return moved;
}
