//go:build ipasir

/* Go's runtime starts in a constructor, and all its threads inherit the signal mask of that moment. These two
 * constructors stand around it, so that those threads never take a signal that is meant for the host.
 *
 * One without a priority runs in the order of linking. Only Go code refers to this file, so a
 * linker takes it from the static library after the runtime. */

#include <pthread.h>

#include "bridge.h"

static sigset_t hosts_mask;

void magpie_link_start(void) {}

__attribute__((constructor(101))) static void before_runtime(void) { hosts_mask = magpie_hold_signals(); }

__attribute__((constructor)) static void after_runtime(void) { pthread_sigmask(SIG_SETMASK, &hosts_mask, NULL); }
