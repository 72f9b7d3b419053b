// The papers command, on folders without the papers' models.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "app/program.hpp"
#include "papers/models.hpp"
#include "support/basics.hpp"

namespace triorder::test {
namespace {

using namespace app;

using nlohmann::json;

// The one entry with these labels.
json figure(const Outcome& papers, const std::string& paper, const std::string& exhibit,
            const std::string& mesh, const json& method, const std::string& column) {
  std::vector<json> found;
  for (const std::string_view line : split(papers.out, '\n')) {
    if (line.empty()) continue;
    const json table = json::parse(line);
    if (table["paper"] != paper || table["exhibit"] != exhibit) continue;
    for (const json& entry : table["figures"]) {
      if (entry["mesh"] == mesh && entry["method"] == method && entry["column"] == column) {
        found.push_back(entry);
      }
    }
  }
  EXPECT_EQ(found.size(), 1U) << exhibit << ", " << mesh << ", " << column;
  return found.at(0);
}

json analysis(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"analyze", "--json"});
  return run_triorder(arguments).json()["results"][0];
}

// Six bipyramids have the counts of Evans's plane, once their triangles' own vertices are welded.
std::string bipyramids() {
  std::string text;
  for (int piece = 0; piece < 6; ++piece) {
    const int sides = piece == 0 ? 246 : 250;
    text += fmt::format("g piece{}\n", piece);
    for (int i = 0; i < sides; ++i) {
      const auto rim = [&](int k) {
        return fmt::format("v {} {} {}\n", k % sides, k % sides % 7, 3 * piece);
      };
      text += fmt::format("{}{}v 0 0 {}\nf -3 -2 -1\n", rim(i), rim(i + 1), 3 * piece + 1);
      text += fmt::format("{}{}v 0 0 {}\nf -3 -2 -1\n", rim(i + 1), rim(i), 3 * piece - 1);
    }
  }
  return text;
}

TEST(Papers, AnEmptyFolderGivesTheOtherCommandsFiguresForGeneratedMeshes) {
  const ScratchFolder folder;
  const Outcome papers =
      run_triorder({"papers", folder.path(), "--json", "--frames", "2", "--vertex-load", "0"});
  ASSERT_EQ(papers.status, 0) << papers.err;

  EXPECT_EQ(figure(papers, "bogomjakov-gotsman", "Figure 4a", "16x8 grid", "hilbert", "fifo:12")["ours"],
            analysis({"sample:grid:16x8", "--ordering", "hilbert", "--cache", "fifo:12"})["acmr"]["fifo:12"]);
  const json cut = figure(papers, "bogomjakov-gotsman", "Figure 8a", "Regular32",
                          "recursive-cut --cut-graph vertex", "fifo:16");
  EXPECT_EQ(cut["ours"], analysis({"sample:grid", "--ordering", "recursive-cut", "--cut-graph",
                                   "vertex"})["acmr"]["fifo:16"]);
  EXPECT_TRUE(cut["published"].is_null());

  const auto halfway = [](const char* model) {
    return run_triorder({"lod", model, "--json"}).json()["levels"][5]["acmr"];
  };
  EXPECT_EQ(figure(papers, "bogomjakov-gotsman", "Figure 7", "Irregular", "recomputed", "50%")["ours"],
            halfway("sample:disc")["recomputed"]);
  EXPECT_EQ(figure(papers, "bogomjakov-gotsman", "Figure 8b", "Regular32", "recursive-cut", "50%")["ours"],
            halfway("sample:grid")["smart"]);

  const json strip = analysis({"sample:sphere", "--ordering", "single-strip-cache"});
  const json sphere = figure(papers, "diaz-gutierrez", "Table 1", "Sphere", "single-strip-cache", "fifo:32");
  EXPECT_NEAR(sphere["ours"],
              strip["acmr"]["fifo:32"].get<double>() * strip["triangles"].get<double>() / 1280, 1e-12);
  EXPECT_NEAR(
      figure(papers, "diaz-gutierrez", "Table 1", "Sphere", "single-strip-cache", "fifo:16, drawn")["ours"],
      strip["acmr"]["fifo:16"], 1e-12);
  EXPECT_EQ(sphere["published"], 0.66);
  EXPECT_TRUE(holds(sphere["substitute"], "icosphere"));

  EXPECT_EQ(figure(papers, "evans", "Table 1", "Torus (generated)", "stripe", "SGI")["ours"],
            analysis({"sample:torus", "--ordering", "sgi"})["strips"]["cost_opengl"]);
  const json absent = figure(papers, "evans", "Table 1", "triceratops", nullptr, "patches");
  EXPECT_EQ(absent["published"], 6911);
  EXPECT_TRUE(absent["ours"].is_null());

  const json stack = figure(papers, "bar-yehuda-gotsman", "Theorem 3", "Grid (generated)", "stack", "stack");
  EXPECT_EQ(stack["published"], 301);  // 12.72 sqrt(561)
  EXPECT_EQ(stack["ours"], run_triorder({"stack", "sample:grid", "--json"}).json()["max_stack"]);
  EXPECT_EQ(
      figure(papers, "bar-yehuda-gotsman", "Theorem 7", "Grid (generated)", "stack --stack-size k",
             "k = 16")["ours"],
      ratio(
          run_triorder({"stack", "sample:grid", "--stack-size", "16", "--json"}).json()["pushes"].get<int>(),
          561));

  for (const char* column : {"a: triangles", "b: unconstrained", "c: culling", "d: cache", "e: hybrid"}) {
    const json rate = figure(papers, "diaz-gutierrez", "Table 2", "Sphere", "tree in c and e", column);
    EXPECT_GT(rate["ours"], 0);
    EXPECT_TRUE(holds(rate["substitute"], "for the paper's Quadro"));
  }
}

TEST(Papers, ModelsAreKnownByTheirCountsAndOnlyFrameRatesNeedOpenGL) {
  const ScratchFolder folder;
  const std::string plane = folder.write("=anything.txt", bipyramids());
  folder.write("copy.obj", bipyramids());
  folder.write("triceratops.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  folder.write("broken.ply", "ply\nformat ascii 1.0\n");
  const Outcome papers = run_triorder({"papers", folder.path(), "--json"}, without_opengl);
  ASSERT_EQ(papers.status, 0) << papers.err;
  for (const char* notice :
       {"broken.ply", "copy.obj", "1 model whose counts", "frame rates are left empty"}) {
    EXPECT_TRUE(holds(papers.err, notice));
  }

  const json cost = figure(papers, "evans", "Table 1", "plane", "stripe", "patches");
  EXPECT_EQ(cost["path"], plane);
  EXPECT_EQ(cost["published"], 3509);
  EXPECT_EQ(cost["ours"], analysis({plane, "--weld", "--ordering", "stripe"})["strips"]["cost_opengl"]);
  EXPECT_TRUE(figure(papers, "evans", "Table 1", "triceratops", nullptr, "SGI")["ours"].is_null());
  const json rate = figure(papers, "diaz-gutierrez", "Table 2", "Sphere", "tree in c and e", "e: hybrid");
  EXPECT_EQ(rate["published"], 2109);
  EXPECT_TRUE(rate["ours"].is_null());
}

TEST(Papers, ARoundedCountNeedsTheRightTopology) {
  const Signature plain{"", 0, 2000, Signature::Match::thousands_without_handles};
  const Signature handled{"", 0, 2000, Signature::Match::thousands_with_handles};
  Mesh mesh = make_sample("sphere:2000");
  EXPECT_TRUE(plain.fits(mesh));
  EXPECT_FALSE(handled.fits(mesh));
  EXPECT_FALSE(plain.fits(make_sample("sphere:1280")));
  EXPECT_FALSE(plain.fits(make_sample("disc:2000")));
  mesh.positions.resize(mesh.vertex_count() - 12);  // As with six handles.
  EXPECT_TRUE(handled.fits(mesh));
  EXPECT_FALSE(plain.fits(mesh));
}

TEST(Papers, PrintsTextMarkdownAndCsv) {
  const ScratchFolder folder;
  const auto output = [&](const char* form) {
    return run_triorder({"papers", folder.path(), form}, without_opengl).out;
  };
  EXPECT_TRUE(holds(output("--quiet"), "] Substitute: our `stripe` for the strips of Xiang"));
  EXPECT_TRUE(holds(output("--markdown"), "| Bunny | paper | 1.00 | 0.83 | 1.08 | 228 | 229 | 185 |\n"));
  const std::string csv = output("--csv");
  EXPECT_TRUE(csv.starts_with("paper,exhibit,mesh,path,method,column,published,ours,substitute\n"));
  EXPECT_TRUE(holds(csv, "\nevans,Table 1,triceratops,,,SGI,8267,,\n"));
}

TEST(Papers, RefusesWhatIsNoFolder) {
  const ScratchFolder folder;
  for (const std::string& path : {folder.path("missing"), folder.write("file.obj", "")}) {
    const Outcome papers = run_triorder({"papers", path});
    EXPECT_EQ(papers.status, 1);
    EXPECT_TRUE(holds(papers.err, path + ": cannot list the folder"));
    EXPECT_EQ(papers.out, "");
  }
}

}  // namespace
}  // namespace triorder::test
