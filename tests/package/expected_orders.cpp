// Prints a mesh, then what the C++ library makes of it. c_consumer/orders.c must print the same.
#include <cstdio>
#include <vector>

#include "triorder/order.hpp"

namespace {

void print(const std::vector<triorder::Index>& indices) {
  for (const triorder::Index v : indices) std::printf("%u ", v);
  std::printf("\n");
}

}  // namespace

int main() {
  const triorder::Mesh disc = triorder::make_sample("disc:700");
  const std::vector<triorder::Index> input = triorder::order(disc, "random").indices;
  std::printf("%zu %zu\n", disc.vertex_count(), input.size());
  print(input);

  const triorder::OrderOptions options{.target = triorder::parse_cache_model("nvidia-gl")};
  std::vector<triorder::Index> indices;
  for (const char* ordering : {"universal", "fan", "tuned"}) {
    indices = input;
    triorder::optimize_indices(indices, disc.vertex_count(), ordering, options);
    print(indices);
  }
  std::printf("%zu\n", triorder::simulate_cache(indices, disc.vertex_count(), options.target).misses);
}
