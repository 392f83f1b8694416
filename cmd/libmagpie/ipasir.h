/* IPASIR, the standard interface to incremental SAT solvers, as Magpie implements it.
 * A literal is a variable from 1 to 536,870,911, or its negative. docs/integrating.md has the rest. */
#ifndef MAGPIE_IPASIR_H
#define MAGPIE_IPASIR_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The library's name. */
const char *ipasir_signature(void);

/* A solver without clauses. Any thread may use it, but only one at a time. */
void *ipasir_init(void);
void ipasir_release(void *solver);

/* Adds a literal to the clause under way. 0 ends the clause, which then stays for good. */
void ipasir_add(void *solver, int32_t literal);

/* Has a literal hold in the next search only. */
void ipasir_assume(void *solver, int32_t literal);

/* 10 if there is a model, 20 if there is none, and 0 if the search was stopped or has failed. */
int ipasir_solve(void *solver);

/* After 10: the literal if the model makes it true, and otherwise its negation. */
int32_t ipasir_val(void *solver, int32_t literal);

/* After 20: 1 if the refutation rests on this assumption, and otherwise 0. */
int ipasir_failed(void *solver, int32_t literal);

/* A search stops once the callback returns other than 0. NULL removes the callback. */
void ipasir_set_terminate(void *solver, void *data, int (*terminate)(void *data));

/* The callback gets each learned clause of up to max_length literals, with a 0 at its end. NULL removes the callback. */
void ipasir_set_learn(void *solver, void *data, int max_length, void (*learn)(void *data, int32_t *clause));

#ifdef __cplusplus
}
#endif

#endif
