#include "papers/exhibit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace triorder::app {
namespace {

// Numbers the substitutes in the order in which they are first met.
class Footnotes {
 public:
  std::string marks(const std::vector<std::string>& substitutes) {
    std::vector<std::ptrdiff_t> numbers;
    for (const std::string& text : substitutes) {
      if (text.empty()) continue;
      const auto place = std::find(texts_.begin(), texts_.end(), text) - texts_.begin();
      if (place == std::ssize(texts_)) texts_.push_back(text);
      numbers.push_back(place + 1);
    }
    return numbers.empty() ? "" : fmt::format(" [{}]", fmt::join(numbers, ", "));
  }

  void append_to(std::vector<std::string>& notes) const {
    for (std::size_t i = 0; i < texts_.size(); ++i) {
      notes.push_back(fmt::format("[{}] Substitute: {}.", i + 1, texts_[i]));
    }
  }

 private:
  std::vector<std::string> texts_;
};

std::vector<Cell> published_line(const ExhibitRow& row) {
  std::vector<Cell> line{row.mesh, "paper"};
  for (const std::string& figure : row.published) line.emplace_back(figure).numeric = true;
  return line;
}

std::vector<Cell> our_line(const Exhibit& exhibit, const ExhibitRow& row, Footnotes& footnotes) {
  std::vector<Cell> line{row.mesh + footnotes.marks(row.substitutes), row.method};
  for (std::size_t c = 0; c < row.ours.size(); ++c)
    line.emplace_back(row.ours[c], exhibit.columns[c].decimals);
  return line;
}

}  // namespace

std::string heading(const std::string& words, int level, Markup markup) {
  if (markup == Markup::markdown) return fmt::format("{} {}\n\n", std::string(2 + level, '#'), words);
  return fmt::format("{}\n{}\n", words, std::string(words.size(), level == 1 ? '=' : '-')) +
         (level == 1 ? "\n" : "");
}

std::string marked_up(const Table& table, Markup markup) {
  return (markup == Markup::markdown ? to_markdown(table) : to_text(table)) + '\n';
}

std::string marked_up(const Exhibit& exhibit, Markup markup) {
  Footnotes footnotes;
  Table table{{"mesh", "figures of"}};
  for (const ExhibitColumn& column : exhibit.columns) {
    table.columns.push_back(column.name + footnotes.marks(column.substitutes));
  }
  std::vector<std::string> missing;
  std::string previous;
  for (const ExhibitRow& row : exhibit.rows) {
    if (!row.published.empty() && row.mesh != previous) table.rows.push_back(published_line(row));
    previous = row.mesh;
    if (row.ours.empty()) {
      missing.push_back(row.mesh);
    } else {
      table.rows.push_back(our_line(exhibit, row, footnotes));
    }
  }

  std::vector<std::string> notes = exhibit.notes;
  if (!missing.empty()) notes.push_back(fmt::format("Not in the folder: {}.", fmt::join(missing, ", ")));
  footnotes.append_to(notes);
  std::string text = heading(exhibit.name + ": " + exhibit.title, 2, markup) + marked_up(table, markup);
  for (const std::string& note : notes) text += "- " + printable(note) + '\n';
  return notes.empty() ? text : text + '\n';
}

}  // namespace triorder::app
