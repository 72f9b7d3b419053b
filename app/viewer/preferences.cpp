#include "viewer/preferences.hpp"

#include <fmt/format.h>

#include "report/json.hpp"
#include "support/basics.hpp"
#include "system/desktop.hpp"
#include "system/signals.hpp"
#include "text/safe_write.hpp"
#include "text/text.hpp"

namespace triorder::app {
namespace {

constexpr unsigned format_version = 1;
constexpr std::size_t most_recent = 10;
constexpr std::array workload_numbers{&Workload::width, &Workload::height, &Workload::vertex_load,
                                      &Workload::instances, &Workload::vertex_stride};

unsigned number(const Json& json, const char* key, unsigned fallback, unsigned min, unsigned max) {
  const Json value =
      json.contains(key) ? json[key].is_number_unsigned() ? json[key] : Json(-1) : Json(fallback);
  if (value.get<double>() >= min && value.get<double>() <= max) return value.get<unsigned>();
  throw std::invalid_argument(fmt::format("{} is no whole number from {} to {}", key, min, max));
}

template <class T>
void read(const Json& json, const char* key, T& value) {
  if (json.contains(key)) json[key].get_to(value);
}

Preferences from_json(const Json& json) {
  Preferences p;
  read(json, "recent", p.recent);
  p.recent.resize(std::min(p.recent.size(), most_recent));
  read(json, "cache", p.cache);
  parse_cache_model(p.cache);
  read(json, "color_mode", p.color_mode);
  read(json, "wireframe", p.wireframe);
  read(json, "order_curve", p.curve);
  read(json, "all_orderings", p.all_orderings);
  Workload& w = p.workload;
  w.width = number(json, "width", w.width, 1, Workload::max_side);
  w.height = number(json, "height", w.height, 1, Workload::max_side);
  w.vertex_load = number(json, "vertex_load", w.vertex_load, 0, Workload::max_vertex_load);
  w.instances = number(json, "instances", w.instances, 0, Workload::max_instances);
  w.vertex_stride =
      number(json, "vertex_stride", w.vertex_stride, Workload::min_stride, Workload::max_stride);
  if (w.vertex_stride % 4 != 0) throw std::invalid_argument("vertex_stride is no multiple of 4");
  read(json, "index16", w.short_indices);
  WindowShape& shape = p.window;
  shape.width = number(json, "window_width", shape.width, WindowShape::min_side, WindowShape::max_side);
  shape.height = number(json, "window_height", shape.height, WindowShape::min_side, WindowShape::max_side);
  read(json, "window_maximized", shape.maximized);
  return p;
}

}  // namespace

void Preferences::remember(const std::string& model) {
  std::erase(recent, model);
  recent.insert(recent.begin(), model);
  recent.resize(std::min(recent.size(), most_recent));
}

Workload unset_workload() {
  Workload workload;
  for (const auto number : workload_numbers) workload.*number = no_index;
  return workload;
}

void take_changes(Workload& target, const Workload& changed, const Workload& before) {
  for (const auto number : workload_numbers) {
    if (changed.*number != before.*number) target.*number = changed.*number;
  }
  if (changed.short_indices != before.short_indices) target.short_indices = changed.short_indices;
}

std::filesystem::path preferences_path() {
  const std::filesystem::path folder = settings_folder();
  return folder.empty() ? "" : folder / "triorder" / "settings.json";
}

StoredPreferences load_preferences(const std::filesystem::path& path) {
  std::error_code unreachable;
  if (!std::filesystem::exists(path, unreachable)) return {};
  try {
    const auto shallow = [](int depth, Json::parse_event_t, const Json&) {
      return depth < 16 ? true : throw std::invalid_argument("it is nested too deeply");
    };
    const Json json = Json::parse(read_text_file(path), shallow);
    if (number(json, "version", 0, 1, no_index) <= format_version) return {from_json(json)};
    return {{}, display_path(path) + " is from a later release. It is ignored and left as it is.", false};
  } catch (const std::exception& error) {
    const std::string_view cause = error.what();
    const std::size_t code_end = cause.starts_with("[json") ? cause.find("] ") + 2 : 0;
    return {{},
            fmt::format("The settings in {} are damaged and were ignored: {}", display_path(path),
                        cause.substr(code_end))};
  }
}

void save_preferences(const std::filesystem::path& path, const Preferences& p) {
  const Workload& w = p.workload;
  const Json json{{"version", format_version},
                  {"recent", p.recent},
                  {"cache", p.cache},
                  {"color_mode", p.color_mode},
                  {"wireframe", p.wireframe},
                  {"order_curve", p.curve},
                  {"all_orderings", p.all_orderings},
                  {"width", w.width},
                  {"height", w.height},
                  {"vertex_load", w.vertex_load},
                  {"instances", w.instances},
                  {"vertex_stride", w.vertex_stride},
                  {"index16", w.short_indices},
                  {"window_width", p.window.width},
                  {"window_height", p.window.height},
                  {"window_maximized", p.window.maximized}};
  std::error_code reported_by_the_write;
  std::filesystem::create_directories(path.parent_path(), reported_by_the_write);
  const std::string text = json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  finish_before_ending(path, [&] { write_file_safely(path, text); });
}

}  // namespace triorder::app
