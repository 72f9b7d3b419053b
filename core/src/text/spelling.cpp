#include "text/spelling.hpp"

#include <algorithm>
#include <vector>

#include "text/text.hpp"

namespace triorder {
namespace {

// The fewest letters to add, drop, replace or swap with their neighbours.
std::size_t slips_between(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> slips(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& least = slips[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      least = std::min(slips[i - 1][j], slips[i][j - 1]) + 1;
      least = std::min(least, slips[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        least = std::min(least, slips[i - 2][j - 2] + 1);
    }
  }
  return slips.back().back();
}

}  // namespace

std::string did_you_mean(std::string_view word, std::span<const std::string> names) {
  const std::string typed = to_lower(word.substr(0, 64));
  const std::size_t letters = typed.size() - std::min(typed.find_first_not_of('-'), typed.size());
  const std::size_t most_slips = std::max<std::size_t>(1, letters / 3);
  const std::string* nearest = nullptr;
  std::size_t fewest = most_slips + 1;
  for (const std::string& name : names) {
    // A name cut short or spelt out, as "meshoptimizer" for "meshopt", is as good as the worst slip.
    const bool shares_start = letters >= 3 && (name.starts_with(typed) || typed.starts_with(name));
    const std::size_t slips = std::min(slips_between(typed, name), shares_start ? most_slips : fewest);
    if (slips >= fewest) continue;
    nearest = &name;
    fewest = slips;
  }
  return nearest != nullptr && *nearest != word ? " (did you mean '" + *nearest + "'?)" : "";
}

}  // namespace triorder
