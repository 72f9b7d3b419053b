// The four measured cache models, against simulators written from Kerbl et al.'s descriptions of them.
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <set>
#include <vector>

#include "mesh/samples.hpp"
#include "support/random.hpp"
#include "triorder/cache.hpp"
#include "triorder/order.hpp"

namespace triorder {
namespace {

// Whether the last index of a batch is shaded, given all the batch's indices up to it.
using IsShaded = std::function<bool(std::span<const Index> batch)>;

// `hits` is given the distance to the last use, and the corner that that use was.
IsShaded by_last_use(const std::function<bool(std::size_t, std::size_t)>& hits) {
  return [hits](std::span<const Index> batch) {
    for (std::size_t distance = 1; distance < batch.size(); ++distance) {
      const std::size_t place = batch.size() - 1 - distance;
      if (batch[place] == batch.back()) return !hits(distance, place % 3);
    }
    return true;
  };
}

// An LRU cache holds a vertex until as many others as it has entries have been used.
bool is_shaded_by_lru_15(std::span<const Index> batch) {
  std::set<Index> since;
  for (std::size_t place = batch.size() - 1; place-- > 0 && since.size() < 15;) {
    if (batch[place] == batch.back()) return false;
    since.insert(batch[place]);
  }
  return true;
}

struct Description {
  const char* name;
  std::size_t most_triangles;
  std::size_t most_shaded;
  IsShaded is_shaded;
};

std::vector<Description> descriptions() {
  const auto direct3d = [](std::size_t d, std::size_t corner) {
    if (corner == 0) return d <= 44;
    if (corner == 1) return d <= 40 || d == 42;
    return d <= 39 || d == 41 || d == 42;
  };
  return {{"nvidia-gl", 32, 32, by_last_use([](std::size_t d, std::size_t) { return d <= 42; })},
          {"nvidia-d3d", 32, 32, by_last_use(direct3d)},
          {"amd-gcn", 128, 384, is_shaded_by_lru_15},
          {"intel-batch", 597, 128, by_last_use([](std::size_t, std::size_t) { return true; })}};
}

// A batch ends before the triangle that would take it over a limit.
std::vector<std::uint8_t> shaded_as_described(std::span<const Index> indices, const Description& gpu) {
  std::vector<std::uint8_t> result;
  std::size_t start = 0;
  std::size_t shaded = 0;
  for (std::size_t first = 0; first < indices.size(); first += 3) {
    const auto cost = [&] {
      std::uint8_t sum = 0;
      for (std::size_t end = first + 1; end <= first + 3; ++end) {
        if (gpu.is_shaded(indices.subspan(start, end - start))) ++sum;
      }
      return sum;
    };
    if (first - start == 3 * gpu.most_triangles || shaded + cost() > gpu.most_shaded) {
      start = first;
      shaded = 0;
    }
    result.push_back(cost());
    shaded += result.back();
  }
  return result;
}

void expect_as_described(std::span<const Index> indices) {
  const std::size_t vertices = *std::max_element(indices.begin(), indices.end()) + 1;
  for (const Description& gpu : descriptions()) {
    EXPECT_EQ(simulate_cache(indices, vertices, parse_cache_model(gpu.name)).triangle_misses,
              shaded_as_described(indices, gpu))
        << gpu.name;
  }
}

TEST(MeasuredCaches, CountRealOrdersAsDescribed) {
  const Mesh mesh = make_disc(3000);
  for (const char* ordering : {"file", "random", "meshopt", "fan"})
    expect_as_described(order(mesh, ordering).indices);
}

// Few vertices reach the limits on triangles, and many those on vertices. About 20 meet the edge of NVIDIA's
// window most often.
TEST(MeasuredCaches, CountRandomTrianglesAsDescribed) {
  Random random(1);
  for (const Index vertices : {4U, 14U, 17U, 20U, 26U, 40U, 120U, 135U, 1000U}) {
    std::vector<Index> indices;
    while (indices.size() < 6000) {
      const Index v = random.below(vertices);
      const auto triangle = indices.end() - std::ssize(indices) % 3;
      if (std::find(triangle, indices.end(), v) == indices.end()) indices.push_back(v);
    }
    expect_as_described(indices);
  }
}

TEST(MeasuredCaches, LookBackAsDescribedFromEveryPlace) {
  for (std::size_t first = 0; first < 6; ++first) {
    for (std::size_t second = first + 36; second < first + 48; ++second) {
      std::vector<Index> indices(60);
      for (Index i = 0; i < 60; ++i) indices[i] = i == first || i == second ? 3 : i % 3;
      expect_as_described(indices);
    }
  }
}

}  // namespace
}  // namespace triorder
