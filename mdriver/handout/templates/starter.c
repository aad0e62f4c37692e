/* A starting point, and a poor allocator: it rounds every block up to a power of two, never splits or
 * merges one, and searches a single list for a freed block of the very same size. */

#include "memlib.h"
#include "mm.h"

#include <stdint.h>
#include <string.h>

/* Fill in your team's name, then each member's name and login. */
team_t team = {"", "", "", "", ""};

/* It stands before every payload, and is padded so that payloads stay aligned. */
typedef struct header {
    _Alignas(16) size_t capacity;
    struct header* next_freed;
} header;

static header* freed;

int mm_init(void) {
    freed = NULL;
    return 0;
}

void* mm_malloc(size_t size) {
    if (size == 0 || size > INT32_MAX / 2)
        return NULL;
    size_t capacity = 16;
    while (capacity < size)
        capacity *= 2;

    for (header** link = &freed; *link != NULL; link = &(*link)->next_freed) {
        header* block = *link;
        if (block->capacity == capacity) {
            *link = block->next_freed;
            return block + 1;
        }
    }
    header* block = mem_sbrk((int)(sizeof(header) + capacity));
    if ((intptr_t)block == -1)
        return NULL;
    block->capacity = capacity;
    return block + 1;
}

void mm_free(void* ptr) {
    if (ptr == NULL)
        return;
    header* block = (header*)ptr - 1;
    block->next_freed = freed;
    freed = block;
}

void* mm_realloc(void* ptr, size_t size) {
    void* moved = mm_malloc(size);
    if (ptr == NULL || (moved == NULL && size != 0))
        return moved;
    const size_t capacity = ((header*)ptr - 1)->capacity;
    if (moved != NULL)
        memcpy(moved, ptr, size < capacity ? size : capacity);
    mm_free(ptr);
    return moved;
}
