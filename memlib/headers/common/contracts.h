/* Preconditions, postconditions and invariants, checked only when DEBUG is defined. */
#ifndef MDRIVER_CONTRACTS_H
#define MDRIVER_CONTRACTS_H

#include <assert.h>

#ifdef DEBUG
#define MDRIVER_CONTRACT(condition) assert(condition)
#else
#define MDRIVER_CONTRACT(condition) ((void)0)
#endif

#define REQUIRES(condition) MDRIVER_CONTRACT(condition)
#define ENSURES(condition) MDRIVER_CONTRACT(condition)
#define ASSERT(condition) MDRIVER_CONTRACT(condition)

#endif
