#include "io/format.hpp"

#include <algorithm>
#include <array>

#include "text/bytes.hpp"
#include "text/scanner.hpp"
#include "text/text.hpp"

namespace triorder {
namespace {

using namespace std::string_view_literals;

// The beginning of a file, decoded.
std::string head_of(std::string_view bytes) {
  std::string head(bytes.substr(0, 1 << 16));
  decode_text(head);
  return head;
}

// The size that a binary STL file's header claims, or 0.
std::uint64_t binary_stl_size(std::string_view bytes) {
  return bytes.size() < 84 ? 0 : 84 + std::uint64_t{50} * read_little(bytes, 80);
}

void refuse_known_strangers(std::string_view head) {
  constexpr std::array<std::array<std::string_view, 2>, 10> strangers = {{
      {"\x1F\x8B", "the file is compressed with gzip: unpack it first"},
      {"PK\x03\x04",
       "the file is a ZIP archive, or a format built on one such as 3MF or USDZ, which is not read"},
      {"version https://git-lfs", "the file is a Git LFS pointer: fetch the model with \"git lfs pull\""},
      {"Kaydara FBX", "FBX is not read: export the model as glTF or OBJ"},
      {"BLENDER", "Blender's own files are not read: export the model as glTF or OBJ"},
      {"DRACO", "Draco compression is not read: decode the file first, as with draco_decoder"},
      {"#VRML V1", "VRML 1 is not read: convert the file to VRML 2"},
      {"#X3D", "X3D is not read: convert the file to VRML 2"},
      {"#Inventor", "Open Inventor is not read: convert the file to VRML 2"},
      {"<", "the file is XML or HTML (COLLADA, X3D or a saved web page), which is not read"},
  }};
  for (const auto& [mark, advice] : strangers) {
    if (head.starts_with(mark)) throw Error(std::string(advice));
  }
}

bool is_off_keyword(std::string_view word) {
  const std::size_t off = word.find("off");
  return off != std::string_view::npos && word.find_first_not_of("stcn4") == off &&
         (word.size() == off + 3 || is_digit(word[off + 3]));
}

bool has_obj_statement(std::string_view head) {
  for (Scanner scanner(head); !scanner.at_end(); scanner.next_line()) {
    const std::string_view keyword = scanner.word();
    if (keyword == "mtllib" || (keyword == "v" && parse_real(scanner.word()))) return true;
  }
  return false;
}

}  // namespace

std::string_view format_name(Format format) {
  constexpr std::array names = {"OBJ"sv, "PLY"sv, "OFF"sv, "STL"sv, "glTF"sv, "GLB"sv, "VRML"sv};
  return names[static_cast<std::size_t>(format)];
}

std::optional<Format> format_of_extension(const std::filesystem::path& path) {
  const std::string extension = to_lower(display_path(path.extension()));
  if (extension == ".obj") return Format::obj;
  if (extension == ".ply") return Format::ply;
  if (extension == ".off") return Format::off;
  if (extension == ".stl") return Format::stl;
  if (extension == ".gltf") return Format::gltf;
  if (extension == ".glb") return Format::glb;
  if (extension == ".wrl" || extension == ".vrml") return Format::vrml;
  return std::nullopt;
}

bool is_binary_stl(std::string_view bytes) {
  if (binary_stl_size(bytes) == bytes.size()) return !bytes.empty();
  const std::string head = head_of(bytes);
  const std::string keyword = to_lower(Scanner(head).any_word());
  if (!keyword.starts_with("solid") && keyword != "facet") return bytes.size() >= 84;
  // Some exporters pad an ASCII solid's name with zeros.
  return head.find('\0') < 512 && to_lower(head.substr(0, 512)).find("facet") == std::string::npos;
}

Format detect_format(std::string_view bytes, const std::filesystem::path& path) {
  if (bytes.empty()) throw Error("the file is empty, so it holds no triangles");
  if (binary_stl_size(bytes) == bytes.size()) return Format::stl;
  if (bytes.starts_with("glTF") && bytes.find('\0') < 8) return Format::glb;
  const std::string text = head_of(bytes);
  const std::string_view head =
      std::string_view(text).substr(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  const std::optional<Format> named = format_of_extension(path);
  const bool binary = head.find('\0') < 512;
  // The header of a binary STL file may say anything.
  const bool holds_stl = binary && binary_stl_size(bytes) > 84 && binary_stl_size(bytes) < bytes.size();
  if (holds_stl && named == Format::stl) return Format::stl;
  refuse_known_strangers(head);
  if (head.starts_with("#VRML V")) return Format::vrml;
  if (head.starts_with('{')) return Format::gltf;
  const std::string keyword = to_lower(Scanner(head).any_word());
  if (keyword == "ply") return Format::ply;
  if (is_off_keyword(keyword)) return Format::off;
  if (keyword == "solid" || keyword == "facet") return Format::stl;
  if (!binary && has_obj_statement(head)) return Format::obj;
  if (holds_stl && bytes.size() - binary_stl_size(bytes) < 512) return Format::stl;
  if (named && !(binary && named == Format::obj)) return *named;
  throw Error("the file is none of OBJ, PLY, OFF, STL, glTF, GLB and VRML 2");
}

}  // namespace triorder
