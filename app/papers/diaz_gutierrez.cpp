// Diaz-Gutierrez, Bhushan, Gopi and Pajarola, Constrained Strip Generation and Management for Efficient
// Interactive 3D Rendering (2005): Tables 1 and 2.
#include <array>

#include "papers/lab.hpp"

namespace triorder::app {
namespace {

struct DiazRow {
  Signature model;
  std::array<const char*, 2> table1;  ///< Misses a triangle with caches of 16 and 32.
  std::array<const char*, 5> table2;  ///< Frames a second, columns a to e.
};

// The paper counts only faces. Its models are closed, which gives the vertices of those without handles.
constexpr Signature sphere{"Sphere", 642, 1280};

constexpr std::array<DiazRow, 5> diaz_rows{{
    {sphere, {"0.76", "0.66"}, {"1360", "1540", "2093", "1226", "2109"}},
    {{"Fandisk", 6475, 12946}, {"0.79", "0.71"}, {"145", "269", "480", "900", "1000"}},
    {fine_horse, {"0.79", "0.71"}, {"38", "99", "332", "304", "340"}},
    {fine_buddha, {"0.75", "0.68"}, {"36", "88", "234", "279", "275"}},
    {{"Balljoint", 0, 274000, Signature::Match::thousands_without_handles},
     {},
     {"12", "24", "26", "26", "27"}},
}};

Exhibit empty_table1() {
  return {.name = "Table 1",
          .title = "ACMR of the single strip that is weighted for the cache",
          .columns =
              {{"fifo:16"}, {"fifo:32"}, {"fifo:16, drawn"}, {"fifo:32, drawn"}, {"triangles added, %", 1}},
          .notes = {
              "The longer command is the paper's method, and the shorter our default.",
              "Misses are divided by the model's triangles, or by those drawn, which include the added ones. "
              "The paper does not say which it counts, so its figures stand over both."}};
}

Exhibit empty_table2(const Lab& lab) {
  const std::string device = lab.device_for("Quadro 4 980XGL");

  const std::string weights = "our default cache weights for the paper's breadth-first tree";
  const std::string splits = "our default cost of a split for the paper's";
  return {
      .name = "Table 2",
      .title = "frames a second",
      .columns = {{"a: triangles", 1, {device, "vertex and index buffers where the paper had none"}},
                  {"b: unconstrained", 1, {device, splits}},
                  {"c: culling", 1, {device, splits}},
                  {"d: cache", 1, {device, splits, weights}},
                  {"e: hybrid", 1, {device, splits, weights}}},
      .notes = {"The columns are `file`, `single-strip`, `single-strip-cull`, `single-strip-cache` and "
                "`single-strip-hybrid`.",
                "The paper does not say which columns used its segment tree, so there are two readings."}};
}

ExhibitRow cache_row(const Specimen& specimen, const Method& method, const Candidate& strip,
                     const std::vector<std::string>& figures) {
  const double at16 = fifo_acmr(strip, 16);
  const double at32 = fifo_acmr(strip, 32);
  const double growth = strip.per_original(1);
  return our_row(specimen, method.label(), {at16, at32, at16 / growth, at32 / growth, 100 * (growth - 1)},
                 figures);
}

void add_rows(const Lab& lab, const DiazRow& paper, const Specimen* specimen, Exhibit& table1,
              Exhibit& table2) {
  const bool in_table1 = paper.table1.front() != nullptr;
  std::vector<std::string> figures1;
  if (in_table1) figures1 = {paper.table1[0], paper.table1[1], paper.table1[0], paper.table1[1], ""};
  const std::vector<std::string> figures2(paper.table2.begin(), paper.table2.end());
  if (specimen == nullptr) {
    if (in_table1) table1.rows.push_back(published_row(paper.model.name, figures1));
    table2.rows.push_back(published_row(paper.model.name, figures2));
    return;
  }

  const Method as_published{"single-strip-cache", {{"cache-weights", "tree"}, {"split-cost", "0"}}};
  const Method by_default{"single-strip-cache"};
  const SharedCandidate for_cache = lab.build(*specimen, by_default);
  table1.rows.push_back(cache_row(*specimen, as_published, *lab.build(*specimen, as_published), figures1));
  table1.rows.push_back(cache_row(*specimen, by_default, *for_cache, figures1));

  // Without OpenGL nothing is drawn, and the other strips need not be built.
  const auto to_draw = [&](const char* ordering) {
    return lab.rig ? lab.build(*specimen, {ordering}) : nullptr;
  };
  const auto [plain, culled] =
      lab.time(*specimen,
               {to_draw("file"), to_draw("single-strip"), to_draw("single-strip-cull"), for_cache,
                to_draw("single-strip-hybrid")},
               true, table2);
  table2.rows.push_back(
      our_row(*specimen, "tree in c and e", {plain[0], plain[1], culled[2], plain[3], culled[4]}, figures2));
  table2.rows.push_back(
      our_row(*specimen, "tree in b to e", {plain[0], culled[1], culled[2], culled[3], culled[4]}, figures2));
}

std::vector<Exhibit> run_diaz(const Lab& lab) {
  Specimen icosphere = generated("Sphere", "sphere:1280");
  icosphere.substitutes = {"a generated icosphere with as many faces as the paper's sphere"};
  Exhibit table1 = empty_table1();
  Exhibit table2 = empty_table2(lab);
  for (const DiazRow& paper : diaz_rows) {
    add_rows(lab, paper, paper.model == sphere ? &icosphere : lab.find(paper.model), table1, table2);
  }
  return {table1, table2};
}

}  // namespace

Paper diaz_gutierrez_paper() {
  Paper paper{"diaz-gutierrez",
              "Diaz-Gutierrez et al., Constrained Strip Generation and Management for Efficient Interactive "
              "3D Rendering",
              {},
              run_diaz};
  for (const DiazRow& each : diaz_rows) {
    if (each.model != sphere) paper.models.push_back(each.model);
  }
  return paper;
}

}  // namespace triorder::app
