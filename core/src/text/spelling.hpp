#pragma once

#include <span>
#include <string>
#include <string_view>

namespace triorder {

/// " (did you mean 'fan'?)" if `word` looks like a slip for one of `names`, and else nothing.
std::string did_you_mean(std::string_view word, std::span<const std::string> names);

}  // namespace triorder
