#include "reorder/wedges.hpp"

#include <algorithm>
#include <utility>

namespace triorder::reorder {
namespace {

Wedge mirrored(const Wedge& wedge) {
  return {wedge.second, wedge.first, wedge.triangle, !wedge.flipped};
}

// Grows the run that ends before `end` for as long as a later wedge continues it, and returns its new end.
std::size_t extend_run(std::span<Wedge> wedges, std::size_t end) {
  for (; end < wedges.size(); ++end) {
    const Index tip = wedges[end - 1].second;
    std::size_t next = 0;
    for (std::size_t i = end; i < wedges.size(); ++i) {
      const bool at_first = wedges[i].first == tip;
      const bool at_second = wedges[i].second == tip;
      next = (at_first | at_second) ? i : next;
    }
    if (next == 0) break;
    const Wedge found = std::exchange(wedges[next], wedges[end]);
    wedges[end] = found.first == tip ? found : mirrored(found);
  }
  return end;
}

}  // namespace

void chain(std::span<Wedge> wedges) {
  for (std::size_t begin = 0; begin + 1 < wedges.size();) {
    std::size_t end = extend_run(wedges, begin + 1);
    if (end < wedges.size()) {
      // The run may go on at its other end too.
      const std::span<Wedge> run = wedges.subspan(begin, end - begin);
      std::reverse(run.begin(), run.end());
      std::transform(run.begin(), run.end(), run.begin(), mirrored);
      end = extend_run(wedges, end);
    }
    begin = end;
  }
}

}  // namespace triorder::reorder
