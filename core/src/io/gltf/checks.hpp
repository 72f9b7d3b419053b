// Taking values from a glTF's JSON, with errors that name their place.
#pragma once

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "io/source.hpp"

namespace triorder {

/// Null if `object` is none or lacks the key.
const nlohmann::json& member(const nlohmann::json& object, const char* key);

/// Likewise, but throws Error if the member is no list.
const nlohmann::json& list(const nlohmann::json& object, const char* key);

[[noreturn]] void fail_expecting(const std::string& place, std::string_view what,
                                 const nlohmann::json& value);

/// Throws Error unless `value` is a whole number from 0 to below `limit`.
std::size_t whole_number(const nlohmann::json& value, const std::string& place, double limit = 0x1p31);

/// The limit for offsets and lengths, whose sums then cannot overflow.
inline constexpr double gltf_size_limit = 0x1p48;

template <class T, class Number>
const T& item(const std::vector<T>& items, Number number, std::string_view section) {
  if (static_cast<std::size_t>(number) < items.size()) return items[number];
  throw Error(fmt::format("{}[{}] does not exist", section, number));
}

/// Runs `body`, naming a place in its errors.
template <class Body>
void within(std::string_view section, std::size_t number, const Body& body) {
  try {
    body();
  } catch (const OutsideFile& error) {
    throw OutsideFile(fmt::format("{}[{}]: {}", section, number, error.what()));
  } catch (const Error& error) {
    throw Error(fmt::format("{}[{}]: {}", section, number, error.what()));
  }
}

bool is_unsigned_component(int type);

/// In bytes. Throws Error if glTF has no such type.
std::size_t component_size(int type);

/// The number that a component's bits stand for, before any normalisation.
double component_value(std::uint32_t bits, int type);

}  // namespace triorder
