/* The C library in a process that can start no thread, and then in one that can get no memory. For Linux. */
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <triorder/reorder.h>

enum { side = 200, vertex_count = side * side, index_count = 6 * (side - 1) * (side - 1) };

static uint32_t input[index_count];
static uint32_t alone[index_count];
static uint32_t output[index_count];
static int threads_asked_for;

/* The dynamic linker prefers this to the system's. */
int pthread_create(pthread_t* thread, const pthread_attr_t* attributes, void* (*start)(void*),
                   void* argument) {
  (void)thread, (void)attributes, (void)start, (void)argument;
  ++threads_asked_for;
  return EAGAIN;
}

static int fail(const char* what) {
  fprintf(stderr, "%s\n", what);
  return 1;
}

int main(void) {
  size_t filled = 0;
  for (uint32_t v = 0; v < vertex_count - side; ++v) {
    if (v % side == side - 1) continue;
    const uint32_t cell[6] = {v, v + 1, v + side, v + side, v + 1, v + side + 1};
    for (int i = 0; i < 6; ++i) input[filled++] = cell[i];
  }

  /* This comes first, while the heap has no freed blocks to give. */
  struct rlimit usual;
  if (getrlimit(RLIMIT_AS, &usual) != 0) return fail("cannot read the memory limit");
  const struct rlimit none = {0, usual.rlim_max};
  if (setrlimit(RLIMIT_AS, &none) != 0) return fail("cannot set the memory limit");
  const int code = triorder_reorder(output, input, index_count, vertex_count, NULL);
  setrlimit(RLIMIT_AS, &usual);
  if (code != TRIORDER_ERROR_MEMORY) return fail("running out of memory gave another code");
  if (memcmp(output, alone, sizeof output) != 0) return fail("a call that failed wrote its destination");

  triorder_options options = {0};
  options.size = sizeof options;
  if (triorder_reorder(alone, input, index_count, vertex_count, NULL) != 0)
    return fail("null options failed");
  if (triorder_reorder(output, input, index_count, vertex_count, &options) != 0) return fail("zeros failed");
  if (threads_asked_for != 0) return fail("a thread was started that nobody asked for");

  options.threads = 4;
  if (triorder_reorder(output, input, index_count, vertex_count, &options) != 0)
    return fail("threads failed");
  if (threads_asked_for == 0) return fail("no thread was tried, so this test cannot see one");
  return memcmp(output, alone, sizeof output) == 0 ? 0 : fail("the order depends on the threads");
}
