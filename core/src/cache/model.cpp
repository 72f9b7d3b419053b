#include "cache/model.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "support/basics.hpp"

namespace triorder {
namespace {

using Policy = CacheModel::Policy;

constexpr std::array<std::string_view, 3> policy_names{"fifo", "lru", "direct"};

using LookBack = CacheModel::LookBack;

// "40+42": a reach, and the distances beyond it.
std::optional<LookBack> read_look_back(std::string_view text) {
  LookBack look_back;
  for (const std::string_view word : split(text, '+')) {
    const std::uint32_t distance = parse_number<std::uint32_t>(word).value_or(0);
    if (distance == 0) return std::nullopt;
    if (look_back.reach == 0) {
      look_back.reach = distance;
      continue;
    }
    const std::uint64_t bit = std::uint64_t{distance} - look_back.reach - 2;
    if (bit >= 32) return std::nullopt;
    look_back.beyond |= std::uint32_t{1} << bit;
  }
  return look_back;
}

// One look-back for all corners, or three between slashes.
bool read_window(std::string_view text, CacheModel& model) {
  const std::vector<std::string_view> words = split(text, '/');
  if (has_look_back(model) || (words.size() != 1 && words.size() != 3)) return false;
  for (std::size_t corner = 0; corner < 3; ++corner) {
    const std::optional<LookBack> look_back = read_look_back(words[corner % words.size()]);
    if (!look_back) return false;
    model.look_back[corner] = *look_back;
  }
  return true;
}

std::string window_text(const CacheModel& model) {
  const bool alike = model.look_back[0] == model.look_back[1] && model.look_back[1] == model.look_back[2];
  std::string text;
  for (const LookBack& look_back : std::span(model.look_back).first(alike ? 1 : 3)) {
    text += (text.empty() ? "" : "/") + std::to_string(look_back.reach);
    for (std::uint64_t bit = 0; bit < 32; ++bit) {
      if ((look_back.beyond >> bit & 1) != 0) text += "+" + std::to_string(look_back.reach + bit + 2);
    }
  }
  return text;
}

std::optional<CacheModel> read_model(std::string_view name) {
  std::vector<std::string_view> words = split(name, ':');
  const bool general = words.front() == "batch";
  if (general) words.erase(words.begin());
  if (words.size() < 2) return std::nullopt;
  const auto policy = std::find(policy_names.begin(), policy_names.end(), words[0]) - policy_names.begin();
  const auto size = parse_number<std::uint32_t>(words[1]);
  if (policy == std::ssize(policy_names) || !size) return std::nullopt;
  CacheModel model{.policy = static_cast<Policy>(policy), .size = *size};
  if (!general && (words.size() > 2 || model.policy == Policy::direct)) return std::nullopt;

  for (const std::string_view word : std::span(words).subspan(2)) {
    if (word == "restart") {
      model.restart_empties = true;
      continue;
    }
    if (word.starts_with('w')) {
      if (!read_window(word.substr(1), model)) return std::nullopt;
      continue;
    }
    std::uint32_t* limit = word.starts_with('t')   ? &model.batch_triangles
                           : word.starts_with('i') ? &model.batch_indices
                           : word.starts_with('v') ? &model.batch_vertices
                                                   : nullptr;
    if (limit == nullptr || *limit != 0) return std::nullopt;
    *limit = parse_number<std::uint32_t>(word.substr(1)).value_or(0);
    if (*limit == 0) return std::nullopt;
  }
  return model;
}

}  // namespace

std::span<const NamedModel> named_models() {
  static constexpr std::array<NamedModel, 8> all{{
      {"nvidia-gl", "Measured: batches of 32 triangles or 32 shaded vertices, looking 42 indices back",
       measured::nvidia_gl},
      {"nvidia-d3d", "Measured: the same batches, looking 39 to 44 indices back", measured::nvidia_d3d},
      {"amd-gcn", "Measured: LRU 15, emptied after 128 triangles", measured::amd_gcn},
      {"intel-batch", "Measured: batches of 597 triangles or 128 shaded vertices", measured::intel_batch},
      {"nvidia", "FIFO 32, emptied after 32 triangles or 32 shaded vertices", approximate::nvidia},
      {"amd", "FIFO 14, emptied after 128 triangles or 64 shaded vertices", approximate::amd},
      {"intel", "FIFO 128", approximate::intel},
      {"llvmpipe",
       "256 direct-mapped slots, emptied every 1,023 indices of a list",
       {.policy = Policy::direct, .size = 256, .batch_indices = 1024, .restart_empties = true}},
  }};
  return all;
}

std::string describe(const CacheModel& model) {
  const std::string size = std::to_string(model.size);
  std::string text = model.policy == Policy::direct
                         ? size + " direct-mapped slots"
                         : (model.policy == Policy::fifo ? "FIFO of " : "LRU of ") + size;
  bool limited = false;
  for (const auto& [limit, unit] : {std::pair{model.batch_triangles, "triangles"},
                                    {model.batch_indices, "indices"},
                                    {model.batch_vertices, "shaded vertices"}}) {
    if (limit == 0) continue;
    text += (limited ? " or " : ", emptied after ") + std::to_string(limit) + " " + unit;
    limited = true;
  }
  if (model.restart_empties) text += limited ? " and at each strip" : ", emptied at each strip";
  if (has_look_back(model)) text += ", looking " + window_text(model) + " indices back";
  return text;
}

void check_model(const CacheModel& model) {
  if (model.size < 1 || model.size > max_cache_size) {
    throw std::invalid_argument("a cache has from 1 to " + std::to_string(max_cache_size) + " entries, not " +
                                std::to_string(model.size));
  }
  for (const std::uint32_t limit : {model.batch_indices, model.batch_vertices}) {
    if (limit == 1 || limit == 2) throw std::invalid_argument("a batch must hold at least one triangle");
  }
  for (const LookBack& look_back : model.look_back) {
    const bool whole = has_look_back(model) ? look_back.reach != 0 : look_back == LookBack{};
    if (!whole) throw std::invalid_argument("a look-back needs a reach for each of the three corners");
  }
}

std::uint32_t list_batch_triangles(const CacheModel& model) {
  const std::uint32_t by_indices = model.batch_indices / 3;
  if (by_indices == 0 || model.batch_triangles == 0) return by_indices + model.batch_triangles;
  return std::min(by_indices, model.batch_triangles);
}

CacheModel parse_cache_model(std::string_view name) {
  for (const NamedModel& named : named_models()) {
    if (named.name == name) return named.model;
  }
  const std::optional<CacheModel> model = read_model(name);
  if (!model) {
    std::string known;
    for (const NamedModel& named : named_models()) known += ", " + std::string(named.name);
    throw std::invalid_argument(
        "unknown cache model '" + std::string(name) + "': use fifo:K, lru:K" + known +
        " or batch:fifo|lru|direct:K[:tTRIANGLES][:iINDICES][:vVERTICES][:wWINDOW][:restart]");
  }
  check_model(*model);
  return *model;
}

std::string to_string(const CacheModel& model) {
  std::string name =
      std::string(policy_names[static_cast<std::size_t>(model.policy)]) + ":" + std::to_string(model.size);
  if (model == fifo_model(model.size) || model == lru_model(model.size)) return name;
  for (const NamedModel& named : named_models()) {
    if (named.model == model) return std::string(named.name);
  }
  if (model.batch_triangles != 0) name += ":t" + std::to_string(model.batch_triangles);
  if (model.batch_indices != 0) name += ":i" + std::to_string(model.batch_indices);
  if (model.batch_vertices != 0) name += ":v" + std::to_string(model.batch_vertices);
  if (has_look_back(model)) name += ":w" + window_text(model);
  if (model.restart_empties) name += ":restart";
  return "batch:" + name;
}

}  // namespace triorder
