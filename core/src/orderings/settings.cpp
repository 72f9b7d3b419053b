#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <stdexcept>

#include "orderings/ordering.hpp"
#include "support/basics.hpp"

namespace triorder {
namespace {

const Setting* find_setting(const OrderingInfo& info, std::string_view name) {
  const auto found = std::find_if(info.settings.begin(), info.settings.end(),
                                  [&](const Setting& setting) { return setting.name == name; });
  return found == info.settings.end() ? nullptr : &*found;
}

void check_value(const Setting& setting, const std::string& value) {
  if (!setting.choices.empty()) {
    if (std::find(setting.choices.begin(), setting.choices.end(), value) != setting.choices.end()) return;
    throw std::invalid_argument(
        fmt::format("{} is one of {}, not '{}'", setting.name, fmt::join(setting.choices, ", "), value));
  }
  const std::optional<double> number = parse_number<double>(value);
  if (number && *number >= setting.min && *number <= setting.max) return;
  throw std::invalid_argument(
      fmt::format("{} is a number from {} to {}, not '{}'", setting.name, setting.min, setting.max, value));
}

}  // namespace

void check_settings(const OrderOptions& options, const OrderingInfo& own) {
  for (const auto& [name, value] : options.settings) {
    const Setting* setting = find_setting(own, name);
    for (const Ordering& other : ordering_table()) {
      if (setting == nullptr) setting = find_setting(other.info, name);
    }
    if (setting == nullptr) throw std::invalid_argument(fmt::format("no ordering has a setting '{}'", name));
    check_value(*setting, value);
  }
}

std::string_view PartJob::choice(std::string_view setting) const {
  const Setting* declared = find_setting(info, setting);
  if (declared == nullptr) throw std::logic_error(fmt::format("{} has no setting '{}'", info.name, setting));
  const auto given = options.settings.find(setting);
  return given != options.settings.end() ? given->second : declared->default_value;
}

double PartJob::number(std::string_view setting) const {
  return parse_number<double>(choice(setting)).value();
}

}  // namespace triorder
