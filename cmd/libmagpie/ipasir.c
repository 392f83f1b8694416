//go:build ipasir

/* The functions of IPASIR. They gather literals and keep answers here, since to enter Go costs far more than a C call.
 * Go never calls back: a long search returns every few milliseconds, and the host's callbacks and signal handlers run then. */

#include "ipasir.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "_cgo_export.h"
#include "bridge.h"

enum {
  HAND_OVER_AT = 1 << 16, /* literals */
  MAX_VARIABLE = (1 << 29) - 1,
  FAILED_POSITIVE = 1,
  FAILED_NEGATIVE = 2,
};

struct list {
  int32_t *at;
  size_t size, room;
};

/* A byte for each variable up to the largest. The pages of unused ones are never touched. */
struct table {
  uint8_t *of;
  size_t size;
};

struct solver {
  uintptr_t handle;
  struct list clauses, assumptions, core, learned;
  size_t complete; /* the literals of the clauses that have their 0 */
  int32_t largest;
  bool broken; /* It has lost a literal, so it must not answer. */

  int state;
  bool has_values;
  struct table values, failed;

  void *terminate_data, *learn_data;
  int (*terminate)(void *);
  void (*learn)(void *, int32_t *);
  int max_learned;
};

/* A child of fork has none of Go's threads, so to enter Go there would hang. */
static bool forked;

static void note_fork(void) { forked = true; }

__attribute__((constructor)) static void watch_forks(void) { pthread_atfork(NULL, NULL, note_fork); }

/* A handler without SA_ONSTACK would overrun a goroutine's small stack, so the host's signals wait while Go runs. */
sigset_t magpie_hold_signals(void) {
  static const int runtimes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGSYS, SIGURG};
  sigset_t held, before;
  sigfillset(&held);
  for (size_t i = 0; i < sizeof runtimes / sizeof *runtimes; i++) sigdelset(&held, runtimes[i]);
  pthread_sigmask(SIG_BLOCK, &held, &before);
  return before;
}

/* Go unblocks these on all its threads. Their handlers are safe there on the stack that it keeps for signals. */
static void move_handlers_to_signal_stack(void) {
  static const int unblocked[] = {SIGCHLD, SIGPROF};
  for (size_t i = 0; i < sizeof unblocked / sizeof *unblocked; i++) {
    struct sigaction action;
    if (sigaction(unblocked[i], NULL, &action) != 0 || action.sa_flags & SA_ONSTACK) continue;
    if (action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN) continue;
    action.sa_flags |= SA_ONSTACK;
    sigaction(unblocked[i], &action, NULL);
  }
}

#define IN_GO(statement)                         \
  do {                                           \
    sigset_t before = magpie_hold_signals();     \
    statement;                                   \
    pthread_sigmask(SIG_SETMASK, &before, NULL); \
  } while (0)

static void *need(void *memory) {
  if (!memory) {
    fputs("magpie: error: out of memory\n", stderr);
    abort();
  }
  return memory;
}

static void reserve(struct list *list, size_t room) {
  if (room > list->room) {
    list->room = 2 * room;
    list->at = need(realloc(list->at, list->room * sizeof *list->at));
  }
}

static void push(struct list *list, int32_t literal) {
  reserve(list, list->size + 1);
  list->at[list->size++] = literal;
}

/* fit may clear the table. */
static void fit(struct table *table, int32_t largest) {
  if ((size_t)largest >= table->size) {
    free(table->of);
    table->size = (size_t)largest + largest / 2 + 1;
    table->of = need(calloc(table->size, 1));
  }
}

static size_t variable_of(int32_t literal) { return literal < 0 ? -(int64_t)literal : literal; }

static uint8_t look_up(const struct table *table, int32_t literal) {
  return variable_of(literal) < table->size ? table->of[variable_of(literal)] : 0;
}

static void give_up(struct solver *s, const char *cause) {
  if (!s->broken) fprintf(stderr, "magpie: error: %s\n", cause);
  s->broken = true;
}

static bool usable(struct solver *s) {
  if (forked) give_up(s, "the library does not work in a child of fork; load it after the fork, or start a new program");
  return !s->broken;
}

static void mention(struct solver *s, int32_t literal) {
  size_t variable = variable_of(literal);
  if (variable > MAX_VARIABLE) {
    give_up(s, "a variable is past the limit of 536870911");
  } else if (variable > (size_t)s->largest) {
    s->largest = variable;
  }
}

static void drop_complete_clauses(struct solver *s) {
  if (s->complete == 0) return;
  s->clauses.size -= s->complete;
  memmove(s->clauses.at, s->clauses.at + s->complete, s->clauses.size * sizeof *s->clauses.at);
  s->complete = 0;
}

const char *ipasir_signature(void) { return "magpie"; }

void *ipasir_init(void) {
  struct solver *s = need(calloc(1, sizeof *s));
  if (usable(s)) IN_GO(s->handle = magpieNew());
  return s;
}

void ipasir_release(void *solver) {
  struct solver *s = solver;
  if (!s) return;
  if (!forked) IN_GO(magpieRelease(s->handle));
  free(s->clauses.at);
  free(s->assumptions.at);
  free(s->core.at);
  free(s->learned.at);
  free(s->values.of);
  free(s->failed.of);
  free(s);
}

void ipasir_add(void *solver, int32_t literal) {
  struct solver *s = solver;
  push(&s->clauses, literal);
  if (literal) {
    mention(s, literal);
  } else if ((s->complete = s->clauses.size) >= HAND_OVER_AT) {
    if (usable(s)) IN_GO(magpieAdd(s->handle, s->clauses.at, s->complete));
    drop_complete_clauses(s);
  }
}

void ipasir_assume(void *solver, int32_t literal) {
  struct solver *s = solver;
  if (!literal) give_up(s, "0 was assumed, and is no literal");
  mention(s, literal);
  push(&s->assumptions, literal);
}

/* words is how many the last call into Go has left to take. */
static void pass_on_learned(struct solver *s, size_t words) {
  if (words == 0) return;
  reserve(&s->learned, words);
  IN_GO(magpieTakeLearned(s->handle, s->learned.at));
  for (size_t start = 0, end = 0; end < words; end++) {
    if (s->learned.at[end] == 0) {
      if (s->learn) s->learn(s->learn_data, s->learned.at + start);
      start = end + 1;
    }
  }
}

static bool wants_to_stop(struct solver *s) { return s->terminate && s->terminate(s->terminate_data); }

static int search(struct solver *s) {
  int state;
  size_t words;
  move_handlers_to_signal_stack();
  /* Go writes the core over this copy of the assumptions. */
  struct list swapped = s->core;
  s->core = s->assumptions;
  s->assumptions = swapped;
  IN_GO(state = magpieStart(s->handle, s->clauses.at, s->complete, s->core.at, &s->core.size, s->learn ? s->max_learned : 0, &words));
  drop_complete_clauses(s);
  pass_on_learned(s, words);
  for (bool stop = false; state == MAGPIE_SEARCHING;) {
    stop = stop || wants_to_stop(s);
    IN_GO(state = magpieGoOn(s->handle, stop, s->core.at, &s->core.size, &words));
    pass_on_learned(s, words);
  }
  return state;
}

int ipasir_solve(void *solver) {
  struct solver *s = solver;
  /* If a callback has jumped out of the last search, these are its assumptions, for which the table may have no room. */
  for (size_t i = 0; i < s->core.size; i++) {
    if (look_up(&s->failed, s->core.at[i])) s->failed.of[variable_of(s->core.at[i])] = 0;
  }
  s->core.size = 0;
  s->state = MAGPIE_UNKNOWN;
  s->has_values = false;
  s->state = usable(s) && !wants_to_stop(s) ? search(s) : MAGPIE_UNKNOWN;
  s->assumptions.size = 0;
  if (s->core.size > 0) fit(&s->failed, s->largest);
  for (size_t i = 0; i < s->core.size; i++) {
    s->failed.of[variable_of(s->core.at[i])] |= s->core.at[i] > 0 ? FAILED_POSITIVE : FAILED_NEGATIVE;
  }
  return s->state;
}

/* The model outlasts ipasir_add, since many clients read it while they add the clause that blocks it. */
int32_t ipasir_val(void *solver, int32_t literal) {
  struct solver *s = solver;
  if (s->state != MAGPIE_SATISFIABLE || variable_of(literal) > MAX_VARIABLE) return 0;
  if (!s->has_values) {
    if (!usable(s)) return 0;
    fit(&s->values, s->largest);
    IN_GO(magpieValues(s->handle, s->values.of, s->values.size));
    s->has_values = true;
  }
  int32_t variable = variable_of(literal);
  return look_up(&s->values, literal) ? variable : -variable;
}

int ipasir_failed(void *solver, int32_t literal) {
  struct solver *s = solver;
  return (look_up(&s->failed, literal) & (literal > 0 ? FAILED_POSITIVE : FAILED_NEGATIVE)) != 0;
}

void ipasir_set_terminate(void *solver, void *data, int (*terminate)(void *)) {
  struct solver *s = solver;
  s->terminate_data = data;
  s->terminate = terminate;
}

void ipasir_set_learn(void *solver, void *data, int max_length, void (*learn)(void *, int32_t *)) {
  struct solver *s = solver;
  s->learn_data = data;
  s->max_learned = max_length;
  s->learn = learn;
}
