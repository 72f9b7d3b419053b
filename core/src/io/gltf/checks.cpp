#include "io/gltf/checks.hpp"

#include <tiny_gltf.h>

#include <bit>
#include <cmath>

namespace triorder {

const nlohmann::json& member(const nlohmann::json& object, const char* key) {
  static const nlohmann::json absent;
  const auto found = object.find(key);
  return found == object.end() ? absent : *found;
}

const nlohmann::json& list(const nlohmann::json& object, const char* key) {
  const nlohmann::json& value = member(object, key);
  if (!value.is_null() && !value.is_array()) throw Error(fmt::format("\"{}\" is not a list", key));
  return value;
}

void fail_expecting(const std::string& place, std::string_view what, const nlohmann::json& value) {
  throw Error(
      fmt::format("{}: expected {}, found {}", display_name(place), what, display_name(value.dump(), 60)));
}

std::size_t whole_number(const nlohmann::json& value, const std::string& place, double limit) {
  const double number = value.is_number() ? value.get<double>() : -1;
  if (!(number >= 0 && number < limit) || number != std::floor(number)) {
    fail_expecting(place, fmt::format("a whole number from 0 to {}", limit - 1), value);
  }
  return static_cast<std::size_t>(number);
}

bool is_unsigned_component(int type) {
  return type == TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE || type == TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT ||
         type == TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT;
}

std::size_t component_size(int type) {
  if (!is_unsigned_component(type) && type != TINYGLTF_COMPONENT_TYPE_BYTE &&
      type != TINYGLTF_COMPONENT_TYPE_SHORT && type != TINYGLTF_COMPONENT_TYPE_FLOAT) {
    throw Error(fmt::format("{} is not a component type", type));
  }
  return tinygltf::GetComponentSizeInBytes(type);
}

double component_value(std::uint32_t bits, int type) {
  switch (type) {
    case TINYGLTF_COMPONENT_TYPE_FLOAT:
      return std::bit_cast<float>(bits);
    case TINYGLTF_COMPONENT_TYPE_BYTE:
      return static_cast<std::int8_t>(bits);
    case TINYGLTF_COMPONENT_TYPE_SHORT:
      return static_cast<std::int16_t>(bits);
    default:
      return bits;
  }
}

}  // namespace triorder
