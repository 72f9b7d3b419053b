// A table of results, and its forms as text and CSV. Names from files stay text in each.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "triorder/mesh.hpp"

namespace triorder::app {

struct Cell {
  std::string text;
  bool numeric = false;

  Cell() = default;
  Cell(std::string words) : text(std::move(words)) {}
  Cell(const char* words) : text(words) {}
  Cell(std::string_view words) : text(words) {}
  Cell(std::size_t count);
  /// An absent value is "-" in text and empty in CSV.
  Cell(std::optional<double> value, int decimals);
};

struct Table {
  std::vector<std::string> columns;
  std::vector<std::vector<Cell>> rows;
};

/// Valid UTF-8 without control characters, so that it cannot steer a terminal. Others are shown as \xNN.
std::string printable(std::string_view text);

/// 69451 as "69,451".
std::string grouped(std::size_t count);

/// "1 part", "2 parts".
std::string counted(std::size_t count, std::string_view noun);

/// "34,834 vertices, 69,451 triangles, 1 part".
std::string describe(const Mesh& mesh);

/// Aligned columns.
std::string to_text(const Table& table);

/// RFC 4180, with "\n" line ends. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string to_csv(const Table& table, bool with_header = true);

std::string to_markdown(const Table& table);

}  // namespace triorder::app
