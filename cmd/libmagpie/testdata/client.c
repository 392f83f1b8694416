/* A client of the library. Its argument names the scenario, and it exits 0 if that goes as it should. */
#define _GNU_SOURCE
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ipasir.h"

#define REQUIRE(condition)                                      \
  do {                                                          \
    if (!(condition)) {                                         \
      fprintf(stderr, "line %d: %s\n", __LINE__, #condition);   \
      exit(1);                                                  \
    }                                                           \
  } while (0)

static void add3(void *s, int a, int b, int c) {
  ipasir_add(s, a);
  if (b) ipasir_add(s, b);
  if (c) ipasir_add(s, c);
  ipasir_add(s, 0);
}

/* One pigeon more than holes, if the variable 1 holds. */
static void *pigeons(int holes) {
  void *s = ipasir_init();
  for (int p = 0; p <= holes; p++) {
    for (int h = 0; h < holes; h++) ipasir_add(s, 2 + p * holes + h);
    add3(s, -1, 0, 0);
    for (int h = 0; h < holes; h++) {
      for (int other = 0; other < p; other++) add3(s, -(2 + p * holes + h), -(2 + other * holes + h), 0);
    }
  }
  return s;
}

enum { VARIABLES = 10, CLAUSES = 50 };

static int holds(unsigned assignment, int literal) { return (assignment >> (abs(literal) - 1) & 1) == (literal > 0); }

static int satisfies(unsigned assignment, int clauses[][3], int count, const int *cube, int length) {
  for (int i = 0; i < length; i++) {
    if (!holds(assignment, cube[i])) return 0;
  }
  for (int i = 0; i < count; i++) {
    if (!holds(assignment, clauses[i][0]) && !holds(assignment, clauses[i][1]) && !holds(assignment, clauses[i][2])) return 0;
  }
  return 1;
}

static int random_literal(unsigned *seed) { return (1 + rand_r(seed) % VARIABLES) * (rand_r(seed) % 2 ? 1 : -1); }

/* Asks after each random clause, and compares with exhaustive search. */
static void grow_and_ask(unsigned seed) {
  void *s = ipasir_init();
  int clauses[CLAUSES][3], cube[3];
  for (int count = 1; count <= CLAUSES; count++) {
    for (int i = 0; i < 3; i++) clauses[count - 1][i] = random_literal(&seed);
    add3(s, clauses[count - 1][0], clauses[count - 1][1], clauses[count - 1][2]);
    int length = rand_r(&seed) % 4, failed = 0;
    for (int i = 0; i < length; i++) ipasir_assume(s, cube[i] = random_literal(&seed));
    int answer = ipasir_solve(s);
    unsigned model = 0;
    if (answer == 10) {
      for (int v = 1; v <= VARIABLES; v++) {
        REQUIRE(abs(ipasir_val(s, v)) == v && ipasir_val(s, -v) == ipasir_val(s, v));
        model |= (ipasir_val(s, v) > 0) << (v - 1);
      }
      REQUIRE(satisfies(model, clauses, count, cube, length));
      continue;
    }
    REQUIRE(answer == 20);
    for (int i = 0; i < length; i++) {
      if (ipasir_failed(s, cube[i])) cube[failed++] = cube[i];
    }
    for (; model < 1 << VARIABLES; model++) REQUIRE(!satisfies(model, clauses, count, cube, failed));
  }
  ipasir_release(s);
}

static void *work(void *number) {
  for (unsigned seed = 0; seed < 20; seed++) grow_and_ask(seed + 100 * (size_t)number);
  void *s = pigeons(8);
  ipasir_assume(s, 1);
  REQUIRE(ipasir_solve(s) == 20 && ipasir_failed(s, 1) && !ipasir_failed(s, -1));
  REQUIRE(ipasir_solve(s) == 10 && ipasir_val(s, 1) == -1);
  ipasir_release(s);
  return NULL;
}

static void threads(void) {
  pthread_t all[8];
  for (size_t i = 0; i < 8; i++) REQUIRE(pthread_create(&all[i], NULL, work, (void *)i) == 0);
  for (size_t i = 0; i < 8; i++) pthread_join(all[i], NULL);
}

static pthread_t caller;
static volatile sig_atomic_t alarms, strays;
static long heard;

/* It has no SA_ONSTACK, and needs more stack than a goroutine has. */
static void on_alarm(int number) {
  volatile char deep[1 << 17];
  for (size_t i = 0; i < sizeof deep; i++) deep[i] = number;
  strays += !pthread_equal(pthread_self(), caller);
  alarms++;
}

static int enough(void *data) {
  REQUIRE(data == &heard && pthread_equal(pthread_self(), caller));
  return alarms >= 50 && heard >= 20000;
}

static void hear(void *data, int32_t *clause) {
  REQUIRE(data == &heard && pthread_equal(pthread_self(), caller));
  int length = 0;
  while (clause[length]) length++;
  REQUIRE(length >= 1 && length <= 40);
  heard++;
}

static jmp_buf outside;

static int jump_out(void *calls) {
  if (++*(int *)calls == 3) longjmp(outside, 1);
  return 0;
}

static void on_child(int number) { (void)number; }

static void callbacks(void) {
  caller = pthread_self();
  void *s = pigeons(13);
  signal(SIGALRM, on_alarm);
  setitimer(ITIMER_REAL, &(struct itimerval){{0, 2000}, {0, 2000}}, NULL);
  ipasir_set_terminate(s, &heard, enough);
  ipasir_set_learn(s, &heard, 40, hear);
  ipasir_assume(s, 1);
  REQUIRE(ipasir_solve(s) == 0 && enough(&heard) && strays == 0);
  static int calls;
  ipasir_set_terminate(s, &calls, jump_out);
  ipasir_assume(s, 1);
  if (!setjmp(outside)) REQUIRE(ipasir_solve(s) < 0);
  ipasir_set_terminate(s, NULL, NULL);
  signal(SIGCHLD, on_child);
  struct sigaction action;
  REQUIRE(ipasir_solve(s) == 10 && sigaction(SIGCHLD, NULL, &action) == 0 && action.sa_flags & SA_ONSTACK);
  ipasir_release(s);
}

static long status(const char *key) {
  FILE *file = fopen("/proc/self/status", "r");
  char line[256];
  long value = 0;
  while (fgets(line, sizeof line, file)) {
    if (strncmp(line, key, strlen(key)) == 0) value = atol(line + strlen(key));
  }
  fclose(file);
  return value;
}

static void many(void) {
  long memory = 0;
  for (int i = 0; i < 10000; i++) {
    void *s = pigeons(i % 2000 == 0 ? 8 : 3);
    ipasir_assume(s, 1);
    REQUIRE(ipasir_solve(s) == 20);
    ipasir_release(s);
    if (i == 2000) memory = status("VmRSS:");
  }
  printf("%ld kB after 2,000 solvers, and %ld kB and %ld threads after 10,000\n", memory, status("VmRSS:"), status("Threads:"));
  REQUIRE(status("VmRSS:") < memory + 20000 && status("Threads:") < 32 + 2 * sysconf(_SC_NPROCESSORS_ONLN));
}

static void misuse(void) {
  void *s = ipasir_init();
  add3(s, 536870911, 0, 0);
  ipasir_add(s, -536870911); /* This clause is not complete yet. */
  REQUIRE(ipasir_solve(s) == 10 && ipasir_val(s, 536870911) > 0 && ipasir_val(s, 7) == -7);
  add3(s, 7, 0, 0);
  REQUIRE(ipasir_solve(s) == 10 && ipasir_val(s, 7) == 7);
  int code;
  if (fork() == 0) _exit(ipasir_solve(s) == 0 && ipasir_solve(ipasir_init()) == 0 ? 0 : 1);
  REQUIRE(wait(&code) > 0 && code == 0 && ipasir_solve(s) == 10);
  add3(s, INT32_MIN, 0, 0);
  REQUIRE(ipasir_solve(s) == 0 && ipasir_val(s, 7) == 0);
  ipasir_release(s);
}

int main(int argc, char **argv) {
  sigset_t mask;
  pthread_sigmask(SIG_BLOCK, NULL, &mask);
  REQUIRE(argc == 2 && strcmp(ipasir_signature(), "magpie") == 0 && !sigismember(&mask, SIGALRM));
  if (strcmp(argv[1], "threads") == 0) {
    threads();
  } else if (strcmp(argv[1], "callbacks") == 0) {
    callbacks();
  } else if (strcmp(argv[1], "many") == 0) {
    many();
  } else {
    misuse();
  }
  return 0;
}
