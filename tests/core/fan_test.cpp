#include <gtest/gtest.h>

#include <algorithm>
#include <mutex>

#include "cache/model.hpp"
#include "mesh/samples.hpp"
#include "reorder/caches.hpp"
#include "reorder/race.hpp"
#include "reorder/search.hpp"
#include "support/meshes.hpp"
#include "support/random.hpp"
#include "triorder/io.hpp"

namespace triorder::test {
namespace {

OrderOptions aimed_at(std::string_view target, Effort effort = Effort::normal) {
  return {.target = parse_cache_model(target), .effort = effort};
}

double fifo_mean(const Mesh& mesh, const Sequence& sequence) {
  double sum = 0;
  for (const int size : {8, 10, 12, 16, 24, 32, 64, 128})
    sum += acmr(mesh, sequence, "fifo:" + std::to_string(size));
  return sum / 8;
}

// A walk through the vertices that returns to recent ones often, and misses more than a Stamp can count.
constexpr Index walk_vertices = 30'000;
std::vector<Index> walk() {
  Random random(5);
  std::vector<Index> indices(120'000);
  for (Index i = 0; i < indices.size(); ++i)
    indices[i] = i / 5 + random.below(random.below(4) == 0 ? 12 : 400);
  return indices;
}

// Looks the indices up as the search does. `visit` gets the cache and the entry, and does the look-up.
template <class Cache, class Visit>
Cache replay(std::span<const Index> indices, const CacheModel& model, const Visit& visit) {
  Cache cache(model.size);
  std::vector<std::optional<typename Cache::Entry>> entries(walk_vertices);
  for (std::size_t i = 0; i < indices.size(); ++i) {
    if (model.batch_triangles != 0 && i % (3 * model.batch_triangles) == 0) cache.clear();
    auto& entry = entries[indices[i]];
    if (!entry) {
      cache.forget(entry.emplace());
      if constexpr (std::is_same_v<Cache, reorder::Direct>) entry->slot = cache.slot(indices[i]);
    }
    visit(cache, *entry);
  }
  return cache;
}

template <class Cache>
void expect_simulated(std::span<const Index> indices, std::string_view name) {
  const CacheModel model = parse_cache_model(name);
  std::size_t misses = 0;
  replay<Cache>(indices, model, [&](Cache& cache, auto& entry) { misses += cache.touch(entry) ? 1 : 0; });
  EXPECT_EQ(misses, simulate_cache(indices, walk_vertices, model).misses) << name;
}

TEST(SearchCaches, MissAsTheSimulationDoes) {
  const std::vector<Index> indices = walk();
  expect_simulated<reorder::Fifo>(indices, "fifo:16");
  expect_simulated<reorder::Fifo>(indices, "batch:fifo:14:t20");
  expect_simulated<reorder::Lru>(indices, "lru:20");
  expect_simulated<reorder::Lru>(indices, "batch:lru:7:t50");
  expect_simulated<reorder::Direct>(indices, "batch:direct:256:t341");
  expect_simulated<reorder::Direct>(indices, "batch:direct:24");
}

TEST(SearchCaches, EachLaneOfTheBankIsAFifo) {
  const std::vector<Index> whole = walk();
  const std::span<const Index> indices = std::span(whole).first(9000);
  const CacheModel batched = parse_cache_model("batch:fifo:32:t32");
  const auto bank =
      replay<reorder::FifoBank>(indices, batched, [](auto& cache, auto& entry) { cache.touch(entry); });
  for (std::size_t lane = 0; lane < 8; ++lane) {
    std::array<int, 8> costs{};
    costs[lane] = 4;
    const CacheModel model = lane == 7 ? batched : fifo_model(reorder::FifoBank::sizes[lane]);
    EXPECT_EQ(bank.cost_since(reorder::FifoBank(8), costs),
              simulate_cache(indices, walk_vertices, model).misses)
        << lane;
  }
}

TEST(FanOrderings, BeatThePeerOnAScan) {
  const Mesh mesh = load_model(bunny_path).mesh;
  const Sequence peer = order(mesh, "meshopt");
  const Sequence quick = order(mesh, "fan");
  EXPECT_LE(fifo_mean(mesh, quick), 0.97 * fifo_mean(mesh, peer));
  EXPECT_LE(acmr(mesh, quick, "nvidia"), acmr(mesh, peer, "nvidia"));
  EXPECT_LE(acmr(mesh, quick, "amd"), acmr(mesh, peer, "amd"));
  const Sequence universal = order(mesh, "universal");
  EXPECT_EQ(sequence_fault(mesh, universal), "");
  EXPECT_LE(fifo_mean(mesh, universal), 0.95 * fifo_mean(mesh, peer));
  for (const CacheModel& model : reorder::universal_models()) {
    const std::string name = to_string(model);
    EXPECT_LT(acmr(mesh, universal, name), acmr(mesh, peer, name)) << name;
  }
}

TEST(Tuned, BeatsThePeerAndUniversalOnEveryKindOfTarget) {
  const Mesh mesh = make_disc(2000);
  const Sequence peer = order(mesh, "meshopt");
  const Sequence universal = order(mesh, "universal");
  for (const char* target :
       {"fifo:4", "fifo:10", "fifo:16", "fifo:32", "intel", "lru:4", "lru:16", "lru:32", "lru:128", "nvidia",
        "amd", "batch:direct:16", "batch:lru:16:v32", "batch:fifo:128:i384"}) {
    const double tuned = acmr(mesh, order(mesh, "tuned", aimed_at(target)), target);
    EXPECT_LT(tuned, acmr(mesh, peer, target)) << target;
    EXPECT_LT(tuned, acmr(mesh, universal, target)) << target;
  }
}

TEST(Tuned, IsNoWorseThanUniversalOnSmallMeshes) {
  for (const Index triangles : {150, 400, 900}) {
    const Mesh mesh = make_sample("disc:" + std::to_string(triangles));
    const Sequence universal = order(mesh, "universal");
    for (const char* cache : {"llvmpipe", "intel", "lru:64"}) {
      const Sequence tuned = order(mesh, "tuned", {.target = parse_cache_model(cache)});
      EXPECT_LE(acmr(mesh, tuned, cache), acmr(mesh, universal, cache)) << triangles << ", " << cache;
    }
  }
}

TEST(Tuned, DrawsAwkwardMeshesForExtremeTargets) {
  for (const char* target :
       {"fifo:1", "fifo:1048576", "lru:2", "llvmpipe", "batch:direct:1", "batch:direct:1000:v3",
        "batch:lru:8:t1", "batch:fifo:32:t4000000000:v4000000000"}) {
    SCOPED_TRACE(target);
    OrderOptions options = aimed_at(target, Effort::fast);
    options.vertices_renumbered = options.target.size == 1000;
    expect_valid_ordering(find_ordering("tuned"), options);
  }
}

TEST(Tuned, PlansForTheNumbersThatADirectMappedCacheWillSee) {
  Mesh mesh = make_disc(3000);
  std::vector<Index> numbers = identity(mesh.vertex_count());
  Random(2).shuffle(numbers);
  for (Index& v : mesh.indices) v = numbers[v];
  OrderOptions options = aimed_at("batch:direct:32:t341");
  const Sequence as_numbered = order(mesh, "tuned", options);
  options.vertices_renumbered = true;
  const Sequence for_renumbering = order(mesh, "tuned", options);
  const auto misses = [&](const Sequence& sequence, bool renumber) {
    return simulate_cache(apply(mesh, sequence, renumber).indices, mesh.vertex_count(), options.target)
        .misses;
  };
  EXPECT_LT(misses(as_numbered, false), misses(for_renumbering, false));
  EXPECT_LT(misses(for_renumbering, true), misses(as_numbered, true));
}

TEST(Tuned, KeepsBatchesInStepAcrossPatchesOnAnyNumberOfThreads) {
  const Mesh mesh = make_disc(20'034);
  OrderOptions options = aimed_at("nvidia", Effort::fast);
  options.threads = 1;
  const Sequence sequence = order(mesh, "tuned", options);
  EXPECT_EQ(sequence_fault(mesh, sequence), "");
  const std::vector<std::uint8_t> misses =
      simulate_cache(sequence.indices, mesh.vertex_count(), options.target).triangle_misses;
  const auto middle = misses.begin() + 10'017;
  // Out of step, the second patch would miss about 5% more than the first.
  EXPECT_LT(std::accumulate(middle, misses.end(), 0.0), 1.015 * std::accumulate(misses.begin(), middle, 0.0));
  options.threads = 3;
  EXPECT_EQ(order(mesh, "tuned", options).indices, sequence.indices);
}

TEST(Search, GainsFromEffortAndKeepsABetterOrderThatItIsGiven) {
  const Mesh mesh = make_disc(1500);
  for (const char* ordering : {"universal", "tuned"}) {
    SCOPED_TRACE(ordering);
    const Sequence best = order(mesh, ordering, aimed_at("fifo:16", Effort::max));
    EXPECT_TRUE(best.notices.empty());
    const Mesh ordered = apply(mesh, best);
    const Sequence again = order(ordered, ordering, aimed_at("fifo:16", Effort::fast));
    EXPECT_EQ(again.indices, ordered.indices);
    ASSERT_EQ(again.notices.size(), 1U);
    EXPECT_NE(again.notices[0].find("own order"), std::string::npos);
  }
}

// Vertices that were never shaded once looked cached when the 16-bit clock came round to their stamp.
TEST(Search, IsAsGoodAfterItsClockHasWrapped) {
  const Mesh disc = make_disc(2000);
  const Index soup = 65'535;
  std::vector<Index> indices = identity(soup);
  for (const Index v : disc.indices) indices.push_back(soup + v);
  const std::size_t count = soup + disc.vertex_count();
  for (const CacheModel& target : {fifo_model(10), lru_model(16)}) {
    const reorder::Plan plan =
        reorder::make_plan(target, reorder::fitted_weights()[reorder::profile_for(target)], 8);
    const reorder::Drawing drawing = reorder::race_order(indices, identity(count), plan);
    const std::size_t misses = simulate_cache(drawing.indices, count, target).misses - soup;
    EXPECT_LT(misses, simulate_cache(order(disc, "fan").indices, disc.vertex_count(), target).misses);
  }
}

TEST(FanOrderings, DrawAWheelInTurn) {
  const Mesh mesh = wheel(100'000);
  std::vector<Index> shuffled = identity(mesh.triangle_count());
  Random(3).shuffle(shuffled);
  const Mesh scattered = make_mesh(mesh.positions, permuted_sequence(mesh, shuffled).indices);
  for (const char* ordering : {"fan", "universal", "tuned"}) {
    // One miss for each spoke, and the hub once in 16.
    const Sequence sequence = order(scattered, ordering, aimed_at("fifo:16", Effort::fast));
    EXPECT_LT(acmr(scattered, sequence, "fifo:16"), 1.1) << ordering;
  }
}

TEST(FanOrderings, ReportSteadyProgressAndStopWhenAsked) {
  const Mesh mesh = make_grid(200, 100);
  for (const char* ordering : {"fan", "universal"}) {
    std::mutex mutex;
    float furthest = 0;
    OrderOptions options{.effort = Effort::fast, .threads = 2};
    options.progress = [&](float fraction) {
      const std::lock_guard lock(mutex);
      furthest = std::max(furthest, fraction);
      return fraction < 0.2F;
    };
    EXPECT_THROW(order(mesh, ordering, options), Cancelled);
    // The second patch does not report from the middle of the bar.
    EXPECT_LT(furthest, 0.45F) << ordering;
  }
}

}  // namespace
}  // namespace triorder::test
