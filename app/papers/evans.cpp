// Evans, Skiena and Varshney, Optimizing Triangle Strips for Fast Rendering (1996): Table 1.
#include <array>

#include "papers/lab.hpp"
#include "support/basics.hpp"

namespace triorder::app {
namespace {

struct EvansRow {
  Signature model;
  const char* sgi;
  const char* patches;  ///< Row/column strips with a cutoff of 5.
  const char* savings;  ///< In per cent.
};

constexpr std::array<EvansRow, 9> evans_rows{{
    {{"plane", 1508, 2992}, "4005", "3509", "12"},
    {{"skyscraper", 2022, 3692}, "5621", "4616", "18"},
    {{"triceratops", 2832, 5660}, "8267", "6911", "16"},
    {{"power lines", 4091, 8966}, "12147", "10621", "13"},
    {{"porsche", 5247, 10425}, "14227", "12367", "11"},
    {{"honda", 7106, 13594}, "16599", "15075", "9"},
    {{"bell ranger", 7105, 14168}, "19941", "16456", "17"},
    {{"dodge", 8477, 16646}, "20561", "18515", "10"},
    {{"general", 11361, 22262}, "31652", "27702", "12"},
}};

void add_rows(const Lab& lab, const Specimen& specimen, const std::vector<std::string>& figures,
              Exhibit& table) {
  const Mesh& mesh = specimen.mesh;
  const auto cost = [&](const Method& method) { return lab.build(specimen, method)->strips->opengl; };
  const std::size_t sgi = cost({"sgi"});
  for (const Method& method : {Method{"stripe", {{"stripe-priority", "adjacency"}}}, Method{"stripe"}}) {
    const std::size_t patches = cost(method);
    ExhibitRow& row = table.rows.emplace_back(
        our_row(specimen, method.label(),
                {mesh.vertex_count(), mesh.triangle_count(), sgi, patches, 100 * (1 - ratio(patches, sgi))},
                figures));
    if (mesh.face_count() == mesh.triangle_count()) {
      row.substitutes.emplace_back("a file of triangles only, which has no quads to make patches of");
    }
  }
}

std::vector<Exhibit> run_evans(const Lab& lab) {
  Exhibit table{
      .name = "Table 1",
      .title = "vertices sent under the OpenGL cost model",
      .columns = {{"vertices", 0},
                  {"triangles", 0},
                  {"SGI", 0, {"our `sgi`, written from the paper's description, for SGI's program"}},
                  {"patches", 0},
                  {"savings, %", 1}},
      .notes = {"\"Patches\" is row/column strips with a cutoff of 5. The longer command is the "
                "paper's method, and the shorter our default."}};
  for (const EvansRow& paper : evans_rows) {
    const std::vector<std::string> figures{std::to_string(paper.model.vertices),
                                           std::to_string(paper.model.triangles), paper.sgi, paper.patches,
                                           paper.savings};
    if (const Specimen* specimen = lab.find(paper.model)) {
      add_rows(lab, *specimen, figures, table);
    } else {
      table.rows.push_back(published_row(paper.model.name, figures));
    }
  }
  add_rows(lab, generated("Torus (generated)", "torus:48x24"), {}, table);
  return {table};
}

}  // namespace

Paper evans_paper() {
  Paper paper{
      "evans", "Evans, Skiena and Varshney, Optimizing Triangle Strips for Fast Rendering", {}, run_evans};
  for (const EvansRow& each : evans_rows) paper.models.push_back(each.model);
  return paper;
}

}  // namespace triorder::app
