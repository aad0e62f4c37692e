/* Free lists by size class, with their heads at the heap's start and pointers for links. Each list is kept
 * in order of size, and realloc grows a block in place where it can. */

#include "memlib.h"
#include "mm.h"

#include <string.h>

#define WSIZE 4
#define DSIZE 8
#define CLASSES 12
#define CHUNKSIZE 2048
#define ALIGN(size) (((size) + 7) & ~(size_t)7)
#define MINBLOCK ALIGN(DSIZE + 2 * sizeof(char*))

#define PACK(size, used) ((unsigned)(size) | (used))
#define GET(p) (*(unsigned*)(p))
#define PUT(p, word) (*(unsigned*)(p) = (word))
#define GET_SIZE(p) (GET(p) & ~7U)
#define GET_ALLOC(p) (GET(p) & 1U)
#define HDRP(bp) ((char*)(bp)-WSIZE)
#define FTRP(bp) ((char*)(bp) + GET_SIZE(HDRP(bp)) - DSIZE)
#define NEXT_BLKP(bp) ((char*)(bp) + GET_SIZE(HDRP(bp)))
#define PREV_BLKP(bp) ((char*)(bp)-GET_SIZE((char*)(bp)-DSIZE))
#define PRED(bp) (((char**)(bp))[0])
#define SUCC(bp) (((char**)(bp))[1])

static char** heads;

static int class_of(size_t size) {
    int class = 0;
    while (class < CLASSES - 1 && size > (size_t)32 << class)
        class += 1;
    return class;
}

static void insert_node(char* bp) {
    size_t size = GET_SIZE(HDRP(bp));
    char* before = NULL;
    char* after = heads[class_of(size)];
    while (after != NULL && GET_SIZE(HDRP(after)) < size) {
        before = after;
        after = SUCC(after);
    }
    PRED(bp) = before;
    SUCC(bp) = after;
    if (after != NULL)
        PRED(after) = bp;
    if (before != NULL)
        SUCC(before) = bp;
    else
        heads[class_of(size)] = bp;
}

static void remove_node(char* bp) {
    if (PRED(bp) != NULL)
        SUCC(PRED(bp)) = SUCC(bp);
    else
        heads[class_of(GET_SIZE(HDRP(bp)))] = SUCC(bp);
    if (SUCC(bp) != NULL)
        PRED(SUCC(bp)) = PRED(bp);
}

static char* coalesce(char* bp) {
    int prev_used = GET_ALLOC(FTRP(PREV_BLKP(bp)));
    int next_used = GET_ALLOC(HDRP(NEXT_BLKP(bp)));
    size_t size = GET_SIZE(HDRP(bp));

    if (prev_used && !next_used) {
        remove_node(NEXT_BLKP(bp));
        size += GET_SIZE(HDRP(NEXT_BLKP(bp)));
        PUT(HDRP(bp), PACK(size, 0));
        PUT(FTRP(bp), PACK(size, 0));
    } else if (!prev_used && next_used) {
        remove_node(PREV_BLKP(bp));
        size += GET_SIZE(HDRP(PREV_BLKP(bp)));
        PUT(FTRP(bp), PACK(size, 0));
        PUT(HDRP(PREV_BLKP(bp)), PACK(size, 0));
        bp = PREV_BLKP(bp);
    } else if (!prev_used && !next_used) {
        remove_node(PREV_BLKP(bp));
        remove_node(NEXT_BLKP(bp));
        size += GET_SIZE(HDRP(PREV_BLKP(bp))) + GET_SIZE(HDRP(NEXT_BLKP(bp)));
        bp = PREV_BLKP(bp);
        PUT(HDRP(bp), PACK(size, 0));
        PUT(FTRP(bp), PACK(size, 0));
    }
    insert_node(bp);
    return bp;
}

static char* extend_heap(size_t size) {
    char* bp = mem_sbrk((int)size);
    if (bp == (char*)-1)
        return NULL;
    PUT(HDRP(bp), PACK(size, 0));
    PUT(FTRP(bp), PACK(size, 0));
    PUT(HDRP(NEXT_BLKP(bp)), PACK(0, 1));
    return coalesce(bp);
}

static char* find_fit(size_t need) {
    for (int class = class_of(need); class < CLASSES; class ++)
        for (char* bp = heads[class]; bp != NULL; bp = SUCC(bp))
            if (GET_SIZE(HDRP(bp)) >= need)
                return bp;
    return NULL;
}

static void place(char* bp, size_t need) {
    size_t size = GET_SIZE(HDRP(bp));
    remove_node(bp);
    if (size - need >= MINBLOCK) {
        PUT(HDRP(bp), PACK(need, 1));
        PUT(FTRP(bp), PACK(need, 1));
        bp = NEXT_BLKP(bp);
        PUT(HDRP(bp), PACK(size - need, 0));
        PUT(FTRP(bp), PACK(size - need, 0));
        insert_node(bp);
    } else {
        PUT(HDRP(bp), PACK(size, 1));
        PUT(FTRP(bp), PACK(size, 1));
    }
}

static size_t block_size(size_t size) {
    return size + DSIZE < MINBLOCK ? MINBLOCK : ALIGN(size + DSIZE);
}

int mm_init(void) {
    heads = mem_sbrk(CLASSES * sizeof(char*) + 4 * WSIZE);
    if (heads == (char**)-1)
        return -1;
    for (int class = 0; class < CLASSES; class ++)
        heads[class] = NULL;
    char* start = (char*)(heads + CLASSES);
    PUT(start + WSIZE, PACK(DSIZE, 1));
    PUT(start + 2 * WSIZE, PACK(DSIZE, 1));
    PUT(start + 3 * WSIZE, PACK(0, 1));
    return extend_heap(CHUNKSIZE) == NULL ? -1 : 0;
}

void* mm_malloc(size_t size) {
    if (size == 0)
        return NULL;
    size_t need = block_size(size);
    char* bp = find_fit(need);
    if (bp == NULL)
        bp = extend_heap(need > CHUNKSIZE ? need : CHUNKSIZE);
    if (bp != NULL)
        place(bp, need);
    return bp;
}

void mm_free(void* ptr) {
    if (ptr == NULL)
        return;
    size_t size = GET_SIZE(HDRP(ptr));
    PUT(HDRP(ptr), PACK(size, 0));
    PUT(FTRP(ptr), PACK(size, 0));
    coalesce(ptr);
}

void* mm_realloc(void* ptr, size_t size) {
    if (ptr == NULL)
        return mm_malloc(size);
    if (size == 0) {
        mm_free(ptr);
        return NULL;
    }
    size_t old = GET_SIZE(HDRP(ptr));
    size_t need = block_size(size);
    if (old >= need)
        return ptr;
    size_t joined = old + GET_SIZE(HDRP(NEXT_BLKP(ptr)));
    if (!GET_ALLOC(HDRP(NEXT_BLKP(ptr))) && joined >= need) {
        remove_node(NEXT_BLKP(ptr));
        PUT(HDRP(ptr), PACK(joined, 1));
        PUT(FTRP(ptr), PACK(joined, 1));
        return ptr;
    }
    void* moved = mm_malloc(size);
    if (moved == NULL)
        return NULL;
    memcpy(moved, ptr, old - DSIZE);
    mm_free(ptr);
    return moved;
}
