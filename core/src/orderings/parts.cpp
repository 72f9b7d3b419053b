#include "orderings/parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cassert>
#include <cstdint>
#include <unordered_map>

#include "mesh/build.hpp"
#include "support/basics.hpp"
#include "support/parallel.hpp"

namespace triorder {

void for_each_part(const Mesh& mesh, unsigned threads, const Task& task,
                   const std::function<void(std::size_t part, unsigned threads, const Task& task)>& work) {
  std::atomic<std::size_t> started = 0;
  const auto run = [&](std::size_t p, unsigned part_threads) {
    const std::size_t size = part_indices(mesh, p).size();
    const std::size_t before = started.fetch_add(size);
    const Task slice =
        task.slice(ratio(before, mesh.indices.size()), ratio(before + size, mesh.indices.size()));
    slice.report(0);
    work(p, part_threads, slice);
  };
  // A part that is more than one thread's share gets all threads. The others get one each.
  std::vector<std::size_t> small;
  for (std::size_t p = 0; p < mesh.parts.size(); ++p) {
    if (part_indices(mesh, p).size() > mesh.indices.size() / threads) {
      run(p, threads);
    } else {
      small.push_back(p);
    }
  }
  parallel_for(small.size(), threads, [&](std::size_t i) { run(small[i], 1); });
}

std::vector<Index> original_parts(const Mesh& mesh, std::size_t min_triangles) {
  assert(min_triangles > 0);
  std::vector<Index> originals = identity(mesh.parts.size());
  std::unordered_map<std::uint64_t, Index> first_by_hash;
  for (Index p = 0; p < mesh.parts.size(); ++p) {
    const std::span<const Index> own = part_indices(mesh, p);
    if (own.size() < 3 * min_triangles) continue;
    std::uint64_t hash = own.size();
    for (const Index v : own) hash = (hash ^ (v - own[0])) * 0x100000001b3;  // The prime of FNV-1a.
    const Index first = first_by_hash.try_emplace(hash, p).first->second;
    const std::span<const Index> other = part_indices(mesh, first);
    if (first != p &&
        std::ranges::equal(own, other, [&](Index a, Index b) { return a - own[0] == b - other[0]; }))
      originals[p] = first;
  }
  return originals;
}

std::string for_parts(const std::string& notice, std::size_t count, std::size_t part_count) {
  return part_count == 1 ? notice : fmt::format("{} ({} of {} parts)", notice, count, part_count);
}

}  // namespace triorder
