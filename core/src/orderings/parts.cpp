#include "orderings/parts.hpp"

#include <fmt/format.h>

#include <atomic>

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

std::string for_parts(const std::string& notice, std::size_t count, std::size_t part_count) {
  return part_count == 1 ? notice : fmt::format("{} ({} of {} parts)", notice, count, part_count);
}

}  // namespace triorder
