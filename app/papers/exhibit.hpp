// One table or figure of a paper, with our figures beside the published ones.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/table.hpp"

namespace triorder::app {

/// Each of the `substitutes`, here and in a row, says what stands in for something that the paper used.
/// An empty one is ignored.
struct ExhibitColumn {
  std::string name;
  int decimals = 3;  ///< Of our figures. With none, they are counts.
  std::vector<std::string> substitutes;
};

/// One method on one mesh. A list of figures has one for each column, or is empty.
struct ExhibitRow {
  std::string mesh;
  std::string path;    ///< The file or sample. Empty if we have none.
  std::string method;  ///< Empty if we have no mesh to run it on.
  std::vector<std::string> substitutes;
  std::vector<std::string> published;  ///< As printed, and "" where the paper has none.
  std::vector<std::optional<double>> ours;
};

struct Exhibit {
  std::string name;  ///< As the paper numbers it, such as "Table 2".
  std::string title;
  std::vector<ExhibitColumn> columns;
  std::vector<ExhibitRow> rows;
  std::vector<std::string> notes;
  bool timed_on_gpu = false;
};

enum class Markup { text, markdown };

/// Level 1 is for a paper and level 2 for an exhibit. It ends in a line end, as all of these do.
std::string heading(const std::string& words, int level, Markup markup);

std::string marked_up(const Table& table, Markup markup);

/// The paper's line above ours for each mesh, then the notes, then the substitutes by their numbers.
std::string marked_up(const Exhibit& exhibit, Markup markup);

}  // namespace triorder::app
