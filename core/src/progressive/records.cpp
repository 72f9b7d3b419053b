#include "progressive/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "mesh/build.hpp"
#include "text/scanner.hpp"
#include "text/text.hpp"

namespace triorder {
namespace {

constexpr std::string_view signature = "triorder-records";
constexpr std::int64_t version = 1;

// Whether triangles of ascending corners tile the polygon 0, 1, ... size - 1. Sorted like this, each one
// stands on the chord that was opened last.
bool tiles_polygon(std::vector<Corners>& triangles, Index size) {
  std::ranges::sort(
      triangles, [](const Corners& a, const Corners& b) { return a[0] != b[0] ? a[0] < b[0] : a[2] > b[2]; });
  std::vector<std::array<Index, 2>> chords{{0, size - 1}};
  for (const auto& [first, apex, last] : triangles) {
    if (chords.empty() || chords.back() != std::array{first, last}) return false;
    chords.pop_back();
    if (last - apex > 1) chords.push_back({apex, last});
    if (apex - first > 1) chords.push_back({first, apex});
  }
  return chords.empty();
}

std::int64_t read_field(Scanner& scanner, std::string_view name) {
  const std::string_view word = scanner.any_word();
  if (to_lower(word) != name) {
    scanner.fail(
        fmt::format("expected '{}', not {}", name, word.empty() ? "the end of the file" : quote(word)));
  }
  const std::int64_t value = scanner.integer(scanner.word(), "a count");
  if (value < 0) scanner.fail(fmt::format("the number of {} is negative", name));
  scanner.expect_line_end();
  return value;
}

// Returns the number of records.
std::size_t read_header(Scanner& scanner, const Mesh& mesh) {
  if (to_lower(scanner.any_word()) != signature) {
    scanner.fail(fmt::format("not a file of update records, which begins with '{} {}'", signature, version));
  }
  if (const std::int64_t found = scanner.integer(scanner.word(), "a version number"); found != version) {
    scanner.fail(
        fmt::format("the format's version is {}, and this program reads version {}", found, version));
  }
  scanner.expect_line_end();
  for (const auto& [name, count] :
       {std::pair("vertices", mesh.vertex_count()), std::pair("triangles", mesh.triangle_count())}) {
    const auto found = static_cast<std::size_t>(read_field(scanner, name));
    if (found == count) continue;
    scanner.fail(
        fmt::format("the records are for a mesh of {} {}, and this one has {}: they belong to another "
                    "model, or only one of the two is welded",
                    found, name, count));
  }
  return static_cast<std::size_t>(read_field(scanner, "records"));
}

Index read_vertex(const Scanner& scanner, std::string_view word, const Mesh& mesh) {
  // Stricter than Scanner::integer, to which a thousands separator is a decimal point.
  const std::optional<std::uint64_t> vertex = parse_number<std::uint64_t>(word);
  if (!vertex) scanner.fail(fmt::format("expected a vertex number in plain digits, not {}", quote(word)));
  if (*vertex >= mesh.vertex_count()) {
    scanner.fail(
        fmt::format("there is no vertex {}: the mesh has {}, numbered from 0", *vertex, mesh.vertex_count()));
  }
  return to_index(*vertex);
}

void read_filling(Scanner& scanner, const Mesh& mesh, std::vector<Corners>& filling) {
  filling.clear();
  std::size_t count = 0;
  for (std::string_view word = scanner.word(); !word.empty(); word = scanner.word(), ++count) {
    if (count % 3 == 0) filling.emplace_back();
    filling.back()[count % 3] = read_vertex(scanner, word, mesh);
  }
  if (count % 3 != 0) scanner.fail(fmt::format("the last triangle has {} of its 3 corners", count % 3));
}

}  // namespace

void check_record_numbers(const Records& records, const Mesh& mesh) {
  const std::vector<Index>& starts = records.starts;
  if (starts.size() != records.size() + 1 || starts.front() != 0 ||
      starts.back() != records.triangles.size() || !std::ranges::is_sorted(starts)) {
    throw Error("the update records' starts do not fit their vertices and triangles");
  }
  const auto in_mesh = [&](std::span<const Index> vertices) {
    return std::ranges::all_of(vertices, [&](Index v) { return v < mesh.vertex_count(); });
  };
  if (!in_mesh(records.vertices) || !std::ranges::all_of(records.triangles, in_mesh)) {
    throw Error("the update records do not belong to this mesh");
  }
}

std::string record_fault(Surface& surface, Index vertex, std::span<const Corners> filling, Star& star) {
  if (const char* obstacle = surface.find_star(vertex, star)) {
    return fmt::format("vertex {} cannot be removed: {}", vertex, obstacle);
  }
  if (filling.size() + 2 != star.rim.size()) {
    return fmt::format("vertex {} has {} triangles, so its hole takes {}, not {}", vertex, star.rim.size(),
                       star.rim.size() - 2, filling.size());
  }
  std::vector<Corners> places(filling.begin(), filling.end());
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (Index& corner : places[i]) {
      const Index place = surface.rim_place(star, corner);
      if (place == no_index) return fmt::format("vertex {} is not a neighbour of vertex {}", corner, vertex);
      corner = place;
    }
    std::ranges::rotate(places[i], std::ranges::min_element(places[i]));
    if (places[i][0] == places[i][1] || places[i][1] >= places[i][2]) {
      return fmt::format("triangle {} {} {} is degenerate or winds the wrong way", filling[i][0],
                         filling[i][1], filling[i][2]);
    }
  }
  if (tiles_polygon(places, to_index(star.rim.size()))) return "";
  return fmt::format("the triangles overlap and leave a gap in the hole of vertex {}", vertex);
}

std::string format_records(const Records& records, const Mesh& mesh) {
  check_record_numbers(records, mesh);
  std::string text = fmt::format("{} {}\nvertices {}\ntriangles {}\nrecords {}\n", signature, version,
                                 mesh.vertex_count(), mesh.triangle_count(), records.size());
  for (std::size_t r = 0; r < records.size(); ++r) {
    text += std::to_string(records.vertices[r]);
    for (const auto& [a, b, c] : records.filling(r)) {
      fmt::format_to(std::back_inserter(text), "  {} {} {}", a, b, c);
    }
    text += '\n';
  }
  return text;
}

Records parse_records(std::string_view text, const Mesh& mesh, const Progress& progress) {
  check_mesh(mesh);
  const Task task(progress);
  Scanner scanner(text);
  const std::size_t count = read_header(scanner, mesh);
  Surface surface(mesh);
  Records records;
  Star star;
  std::vector<Corners> filling;
  for (std::string_view word = scanner.any_word(); !word.empty(); word = scanner.any_word()) {
    task.tick(records.size(), count);
    if (records.size() == count)
      scanner.fail(fmt::format("more than the {} records that the header gives", count));
    const Index vertex = read_vertex(scanner, word, mesh);
    read_filling(scanner, mesh, filling);
    if (const std::string fault = record_fault(surface, vertex, filling, star); !fault.empty()) {
      scanner.fail(fault);
    }
    surface.fill_hole(star, filling);
    records.add(vertex, filling);
  }
  if (records.size() < count) {
    scanner.fail(fmt::format("the file ends after {} of its {} records", records.size(), count));
  }
  return records;
}

}  // namespace triorder
