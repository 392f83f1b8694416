/* What the C and the Go halves of the library both know. */
#ifndef MAGPIE_BRIDGE_H
#define MAGPIE_BRIDGE_H

#include <signal.h>

/* The states of a search. The others than MAGPIE_SEARCHING are what ipasir_solve returns. */
enum { MAGPIE_UNKNOWN = 0, MAGPIE_SEARCHING = 1, MAGPIE_SATISFIABLE = 10, MAGPIE_UNSATISFIABLE = 20 };

/* Blocks the host's signals on this thread, and returns the mask from before. */
__attribute__((visibility("hidden"))) sigset_t magpie_hold_signals(void);

/* Does nothing. See start.c. */
__attribute__((visibility("hidden"))) void magpie_link_start(void);

#endif
