/* What your allocator defines. */
#ifndef MDRIVER_MM_H
#define MDRIVER_MM_H

#include <stdio.h>

/* Starts an empty heap and resets every global. Returns 0, or -1 on failure. */
int mm_init(void);

void* mm_malloc(size_t size);
void mm_free(void* ptr);
void* mm_realloc(void* ptr, size_t size);

/* Who wrote the allocator. Leave the second member's strings empty if you work alone. */
typedef struct {
    char* teamname;
    char* name1;
    char* id1;
    char* name2;
    char* id2;
} team_t;

extern team_t team;

#endif
