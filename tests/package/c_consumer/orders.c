/* Reads the first two lines of what expected_orders.cpp prints, and must print the same. */
#include <stdio.h>

#ifdef COPIED
#include "triorder_reorder.h"
#else
#include <triorder/reorder.h>
#endif

enum { room = 4096 };

static uint32_t input[room];
static uint32_t output[room];
static uint16_t shorts[room];
static size_t index_count;

static void print(const uint32_t* indices) {
  for (size_t i = 0; i < index_count; ++i) printf("%lu ", (unsigned long)indices[i]);
  printf("\n");
}

int main(void) {
  size_t vertex_count = 0;
  if (scanf("%zu %zu", &vertex_count, &index_count) != 2 || index_count > room) return 1;
  for (size_t i = 0; i < index_count; ++i) {
    unsigned long index = 0;
    if (scanf("%lu", &index) != 1) return 1;
    input[i] = (uint32_t)index;
    shorts[i] = (uint16_t)index;
  }
  printf("%zu %zu\n", vertex_count, index_count);
  print(input);

  if (triorder_reorder(output, input, index_count, vertex_count, NULL) != 0) return 2;
  print(output);

  triorder_options options = {0};
  options.size = sizeof options;
  options.ordering = TRIORDER_ORDERING_FAN;
  if (triorder_reorder16(shorts, shorts, index_count, vertex_count, &options) != 0) return 3;
  for (size_t i = 0; i < index_count; ++i) output[i] = shorts[i];
  print(output);

  options.ordering = TRIORDER_ORDERING_TUNED;
  options.targets = "nvidia-gl";
  options.threads = 2;
  if (triorder_reorder(input, input, index_count, vertex_count, &options) != 0) return 4;
  print(input);

  triorder_cache_stats stats;
  if (triorder_simulate(&stats, input, index_count, vertex_count, "nvidia-gl") != 0) return 5;
  printf("%lu\n", (unsigned long)stats.misses);

  /* The library throws and catches to get here, which needs its runtime to be linked properly. */
  return triorder_simulate(&stats, input, index_count, vertex_count, "none") == TRIORDER_ERROR_CACHE ? 0 : 6;
}
