#include "measure/subject.hpp"

#include "gpu/stage.hpp"
#include "text/text.hpp"

namespace triorder::app {
namespace {

constexpr std::string_view sample_prefix = "sample:";

}  // namespace

bool is_sample(const std::string& name) {
  return name.starts_with(sample_prefix);
}

std::filesystem::path to_path(const std::string& name) {
  if constexpr (std::is_same_v<std::filesystem::path::value_type, char>) return name;
  return std::u8string(name.begin(), name.end());
}

std::string to_name(const std::filesystem::path& path) {
  if constexpr (std::is_same_v<std::filesystem::path::value_type, char>) return path.string();
  const std::u8string name = path.u8string();
  return {name.begin(), name.end()};
}

std::string short_name(const std::string& name) {
  return to_name(to_path(name).filename());
}

Model open_model(const std::string& name, const LoadOptions& options) {
  if (!is_sample(name)) return load_model(to_path(name), options);
  Model model;
  model.mesh = make_sample(std::string_view(name).substr(sample_prefix.size()));
  return model;
}

void read_shader(const std::string& name, Workload& workload) {
  workload.shader_source = read_text_file(to_path(name));
  workload.shader_name = name;
}

}  // namespace triorder::app
