/* Prints the seconds of the fastest of ten replays of a trace, on the process's own malloc. */

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

struct request {
    char verb;
    int id;
    size_t size;
};

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

int main(void) {
    int ids = 0;
    int count = 0;
    if (scanf("%*s %d %d %*s", &ids, &count) != 2)
        return 2;
    struct request* requests = calloc((size_t)count, sizeof *requests);
    void** blocks = calloc((size_t)ids, sizeof *blocks);
    for (struct request* each = requests; each < requests + count; ++each)
        if (scanf(" %c %d", &each->verb, &each->id) != 2 ||
            (each->verb != 'f' && scanf("%zu", &each->size) != 1))
            exit(2);

    double best = 1e9;
    for (int replay = 0; replay < 10; ++replay) {
        const double start = now();
        for (const struct request* each = requests; each < requests + count; ++each) {
            void** block = &blocks[each->id];
            if (each->verb == 'f')
                free(*block);
            *block = each->verb == 'f'   ? NULL
                     : each->verb == 'a' ? malloc(each->size)
                                         : realloc(*block, each->size);
        }
        const double seconds = now() - start;
        best = seconds < best ? seconds : best;
        for (int id = 0; id < ids; ++id) {
            free(blocks[id]);
            blocks[id] = NULL;
        }
    }
    printf("%.9f\n", best);
    exit(0);
}
