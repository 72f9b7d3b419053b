#include <chrono>

#include "text/paths.hpp"

namespace triorder {

std::filesystem::path absolute_path(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::path whole = std::filesystem::absolute(path.empty() ? "." : path, error);
  return error ? path : whole;
}

std::filesystem::path real_path(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::path whole = absolute_path(path);
  const std::filesystem::path real = weakly_canonical(whole, error);
  return error ? whole.lexically_normal() : real;
}

std::filesystem::path normal_path(const std::filesystem::path& path) {
  return path.lexically_normal();
}

bool is_link(const std::filesystem::path& path) {
  std::error_code absent;
  return is_symlink(path, absent);
}

std::uintmax_t name_count(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t names = hard_link_count(path, error);
  return error ? 0 : names;
}

std::int64_t write_time(const std::filesystem::path& path) {
  std::error_code ignored;
  return static_cast<std::int64_t>(last_write_time(path, ignored).time_since_epoch().count());
}

}  // namespace triorder
