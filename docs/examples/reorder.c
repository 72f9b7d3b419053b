/* Reorders a grid of 16-bit indices from C, and shows what that gains.
 *     cc reorder.c $(pkg-config --cflags --libs triorder-reorder) */
#include <stdio.h>
#include <stdlib.h>
#include <triorder/reorder.h>

enum { side = 64, vertex_count = side * side, index_count = 6 * (side - 1) * (side - 1) };

static uint16_t indices[index_count];

static void check(int code) {
  if (code == TRIORDER_OK) return;
  fprintf(stderr, "triorder: %s\n", triorder_error_message(code));
  exit(1);
}

static void show(const char* order) {
  triorder_cache_stats stats;
  check(triorder_simulate16(&stats, indices, index_count, vertex_count, "amd-gcn"));
  printf("%.3f vertices shaded per triangle on amd-gcn: %s\n", stats.acmr, order);
}

int main(void) {
  size_t filled = 0;
  for (int v = 0; v < vertex_count - side; ++v) {
    if (v % side == side - 1) continue;
    const int cell[6] = {v, v + 1, v + side, v + side, v + 1, v + side + 1};
    for (int i = 0; i < 6; ++i) indices[filled++] = (uint16_t)cell[i];
  }
  show("row by row");

  /* In place, for every GPU. */
  check(triorder_reorder16(indices, indices, index_count, vertex_count, NULL));
  show("universal");

  /* Or for the hardware that you know you ship on. */
  triorder_options options = {0};
  options.size = sizeof options;
  options.ordering = TRIORDER_ORDERING_TUNED;
  options.targets = "amd-gcn";
  check(triorder_reorder16(indices, indices, index_count, vertex_count, &options));
  show("tuned");
  return 0;
}
