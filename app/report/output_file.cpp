#include "report/output_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <random>
#include <stdexcept>

#include "internal/files.hpp"
#include "measure/subject.hpp"
#include "support/basics.hpp"
#include "system/signals.hpp"
#include "text/bytes.hpp"
#include "text/paths.hpp"
#include "text/safe_write.hpp"
#include "text/text.hpp"
#include "text/uri.hpp"

namespace triorder::app {
namespace {

namespace fs = std::filesystem;

// Empty if the file cannot be read.
std::string first_bytes(const fs::path& path) {
  std::string head(1 << 16, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(head.data(), static_cast<std::streamsize>(head.size()));
  head.resize(static_cast<std::size_t>(file.gcount()));
  return head;
}

// Formats that are not read count too: they are someone's work all the same.
bool has_model_extension(const fs::path& path) {
  const std::string extension = to_lower(to_name(path.extension()));
  if (is_one_of(extension, {".gz", ".xz", ".zst"})) return has_model_extension(path.stem());
  return format_of_extension(path).has_value() ||
         is_one_of(extension, {".mtl", ".bin",  ".3ds",  ".3mf",  ".abc", ".blend", ".dae", ".drc",  ".fbx",
                               ".igs", ".iges", ".iv",   ".lwo",  ".ma",  ".max",   ".mb",  ".step", ".stp",
                               ".usd", ".usda", ".usdc", ".usdz", ".vrm", ".wrz",   ".x3d"});
}

bool holds_model(const std::string& head, std::uintmax_t size) {
  constexpr std::size_t stl_header = 84;
  if (head.size() >= stl_header && size == stl_header + std::uintmax_t{50} * read_little(head, 80))
    return true;
  for (const char* mark :
       {"Kaydara FBX", "BLENDER", "DRACO", "#VRML", "#X3D", "#Inventor", "#usda", "PXR-USDC"}) {
    if (head.starts_with(mark)) return true;
  }
  try {
    if (detect_format(head, {}) != Format::gltf) return true;
  } catch (const Error&) {
    return false;
  }
  // Any JSON object passes for glTF until it is read.
  const auto has_key = [&](const char* key) { return head.find(key) != std::string::npos; };
  return has_key("\"asset\"") || has_key("\"accessors\"") || has_key("\"buffers\"") || has_key("\"nodes\"");
}

bool is_model_file(const fs::path& path, std::uintmax_t size) {
  const std::string head = first_bytes(path);
  // Stack programs and update records begin so, whatever they were named.
  if (head.starts_with("triorder-")) return false;
  return has_model_extension(path) || has_model_extension(real_path(path)) || holds_model(head, size);
}

// Empty for what is unreadable, and for a pipe, which can be read only once.
std::string text_of(const fs::path& path) {
  std::error_code absent;
  if (!fs::is_regular_file(path, absent)) return {};
  try {
    std::string text = read_file(path);
    decode_text(text);
    return text;
  } catch (const Error&) {
    return {};
  }
}

// As a whole word, or as the end of a path.
bool mentions(std::string_view text, std::string_view name) {
  constexpr std::string_view breaks = " \t\r\n\"/\\";
  for (std::size_t at = text.find(name); at != std::string_view::npos; at = text.find(name, at + 1)) {
    const std::size_t end = at + name.size();
    const bool begins = at > 0 && breaks.find(text[at - 1]) != std::string_view::npos;
    const bool ends = end == text.size() || breaks.find(text[end]) != std::string_view::npos;
    if (begins && ends) return true;
  }
  return false;
}

// The files that an OBJ's mtllib lines may mean: each word, and all of them as one name with spaces.
std::vector<fs::path> material_files(std::string_view text, const fs::path& folder) {
  constexpr std::string_view keyword = "mtllib ";
  std::vector<fs::path> files;
  for (std::size_t at = text.find(keyword); at != std::string_view::npos; at = text.find(keyword, at + 1)) {
    const std::string_view rest = text.substr(at + keyword.size(), 4096);
    const std::string_view names = rest.substr(0, rest.find_first_of("\r\n"));
    files.push_back(folder / utf8_path(to_utf8(names)));
    for (const std::string_view name : split(names, ' ')) files.push_back(folder / utf8_path(to_utf8(name)));
  }
  std::sort(files.begin(), files.end());
  files.erase(std::unique(files.begin(), files.end()), files.end());
  return files;
}

// It goes by the file's name alone, so that it needs no parser and errs toward keeping a file.
bool is_named_by(const fs::path& model, const fs::path& file) {
  // A name without an extension could be any word of the model's syntax.
  if (!file.has_extension()) return false;
  const auto names_file = [&](std::string_view text) {
    return mentions(text, to_name(file.filename())) || mentions(text, path_to_uri(file.filename()));
  };
  const std::string text = text_of(model);
  const std::vector<fs::path> materials = material_files(text, model.parent_path());
  return names_file(text) || std::any_of(materials.begin(), materials.end(), [&](const fs::path& material) {
           return names_file(text_of(material));
         });
}

void refuse_precious_file(const std::string& output, const std::vector<std::string>& inputs) {
  const auto refuse = [&](const std::string& what) {
    throw std::invalid_argument(fmt::format("writing {} would destroy {}", output, what));
  };
  const fs::path path = to_path(output);
  std::error_code absent;
  for (const std::string& input : inputs) {
    if (fs::equivalent(path, to_path(input), absent)) refuse("an input");
  }
  const std::uintmax_t size = fs::file_size(path, absent);
  if (absent || size == 0) return;
  if (is_model_file(path, size)) refuse("a model: name another file");
  for (const std::string& input : inputs) {
    if (is_named_by(to_path(input), real_path(path)) ||
        (is_link(path) && is_named_by(to_path(input), path))) {
      refuse("a file that " + input + " uses");
    }
  }
}

}  // namespace

void check_output(const std::string& output, const std::vector<std::string>& inputs) {
  if (output.empty()) return;
  std::error_code fault;
  const fs::path folder = to_path(output).parent_path();
  if (fs::is_directory(to_path(output), fault)) throw Error(output + ": cannot write: it is a folder");
  if (!folder.empty() && !fs::is_directory(folder, fault)) {
    throw Error(output + ": cannot write: there is no such folder");
  }
  refuse_precious_file(output, inputs);
}

void write_output(const std::string& output, const std::vector<std::string>& inputs, std::string_view bytes) {
  check_output(output, inputs);
  finish_before_ending(to_path(output), [&] { write_file_safely(to_path(output), bytes); });
}

// Permissions do not tell, on a read-only disk or on Windows. Trying does.
bool takes_new_files(const std::filesystem::path& folder) {
  const std::filesystem::path trial = folder / fmt::format(".triorder-{:08x}", std::random_device()());
  std::error_code fault;
  if (!std::filesystem::create_directory(trial, fault)) return false;
  std::filesystem::remove(trial, fault);
  return true;
}

}  // namespace triorder::app
