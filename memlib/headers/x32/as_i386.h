/* Included first in a 32-bit build whose source asks for the processor, to answer as -m32 does.
 * The C library's headers must see the truth, so they are read before the answer changes. */
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#undef __x86_64__
#undef __x86_64
#undef __amd64__
#undef __amd64
#define __i386__ 1
#define __i386 1
