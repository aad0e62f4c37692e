/* One LIFO list, whose links lie between a block's size and its payload. A link is a distance from its own
 * block, and the head, which is the heap's first word, is a distance from itself. */
#include <string.h>

#include "memlib.h"
#include "mm.h"

typedef struct {
    unsigned tag; /* the size, and 1 if it is used */
    int next;
    int prev;
} header;

#define OVERHEAD (sizeof(header) + sizeof(unsigned))
#define MINBLOCK (OVERHEAD + 8)
#define CHUNKSIZE 4096

static int* head;

static header* at(void* from, long distance) {
    return (header*)((char*)from + distance);
}

static int distance_to(header* to, void* from) {
    return to == NULL ? 0 : (int)((char*)(to + 1) - (char*)from);
}

static header* follow(void* from, int link) {
    return link == 0 ? NULL : at(from, link) - 1;
}

static unsigned size_of(header* block) {
    return block->tag & ~7U;
}

static void set_tags(header* block, unsigned size, unsigned used) {
    block->tag = size | used;
    ((unsigned*)at(block, size))[-1] = size | used;
}

static void push(header* block) {
    header* first = follow(head, *head);
    block->next = distance_to(first, block + 1);
    block->prev = 0;
    if (first != NULL)
        first->prev = distance_to(block, first + 1);
    *head = distance_to(block, head);
}

static void take_out(header* block) {
    header* after = follow(block + 1, block->next);
    header* before = follow(block + 1, block->prev);
    if (before != NULL)
        before->next = distance_to(after, before + 1);
    else
        *head = distance_to(after, head);
    if (after != NULL)
        after->prev = distance_to(before, after + 1);
}

static header* release(header* block) {
    unsigned size = size_of(block);
    unsigned footer_below = ((unsigned*)block)[-1];
    header* above = at(block, size);
    if ((above->tag & 1) == 0) {
        take_out(above);
        size += size_of(above);
    }
    if ((footer_below & 1) == 0) {
        block = at(block, -(long)footer_below);
        take_out(block);
        size += footer_below;
    }
    set_tags(block, size, 0);
    push(block);
    return block;
}

static header* grow(unsigned size) {
    char* start = mem_sbrk((int)size);
    if (start == (char*)-1)
        return NULL;
    header* block = at(start, -4);
    set_tags(block, size, 0);
    at(block, size)->tag = 1;
    return release(block);
}

int mm_init(void) {
    head = mem_sbrk(16);
    if (head == (int*)-1)
        return -1;
    head[0] = 0;
    head[1] = 9;
    head[2] = 9;
    head[3] = 1;
    return grow(CHUNKSIZE) == NULL ? -1 : 0;
}

void* mm_malloc(size_t size) {
    if (size == 0)
        return NULL;
    unsigned need = (unsigned)(size + OVERHEAD + 7) / 8 * 8;
    header* block = follow(head, *head);
    while (block != NULL && size_of(block) < need)
        block = follow(block + 1, block->next);
    if (block == NULL)
        block = grow(need > CHUNKSIZE ? need : CHUNKSIZE);
    if (block == NULL)
        return NULL;
    take_out(block);
    unsigned spare = size_of(block) - need;
    if (spare < MINBLOCK) {
        set_tags(block, need + spare, 1);
    } else {
        set_tags(block, need, 1);
        set_tags(at(block, need), spare, 0);
        push(at(block, need));
    }
    return block + 1;
}

void mm_free(void* ptr) {
    if (ptr != NULL)
        release((header*)ptr - 1);
}

void* mm_realloc(void* ptr, size_t size) {
    void* moved = mm_malloc(size);
    if (moved == NULL && size != 0)
        return NULL;
    if (moved != NULL && ptr != NULL) {
        size_t old = size_of((header*)ptr - 1) - OVERHEAD;
        memcpy(moved, ptr, old < size ? old : size);
    }
    mm_free(ptr);
    return moved;
}
