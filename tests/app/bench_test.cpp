// The bench command, on whatever OpenGL the machine has.
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "app/program.hpp"

namespace triorder::test {
namespace {

Outcome bench(const std::string& model, std::vector<std::string> more) {
  more.insert(more.begin(), {"bench", model, "--frames", "6", "--size", "64x64"});
  return run_triorder(more);
}

TEST(Bench, PrintsTheDocumentedKeys) {
  const Outcome outcome = bench("sample:sphere", {"--ordering", "file,meshopt", "--json"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const nlohmann::json json = outcome.json();
  EXPECT_TRUE(json["device"]["renderer"].is_string());
  EXPECT_TRUE(json["device"]["software"].is_boolean());
  EXPECT_TRUE(json["device"]["timer"].is_string());
  ASSERT_EQ(json["results"].size(), 2);
  for (const nlohmann::json& result : json["results"]) {
    const nlohmann::json& frame = result["frame_ms"];
    EXPECT_DOUBLE_EQ(result["fps"].get<double>() * frame["median"].get<double>(), 1000);
    EXPECT_LE(frame["low"], frame["median"]);
    EXPECT_LE(frame["median"], frame["high"]);
    EXPECT_GT(result["wall_ms"], 0);
    EXPECT_TRUE(result.at("culled_fraction").is_null());
    EXPECT_TRUE(result.at("back_facing_fraction").is_null());
  }
}

TEST(Bench, TimesStripsAgainstTheirListInOneRun) {
  const nlohmann::json results =
      bench("sample:torus", {"--ordering", "file,stripe", "--primitive", "both", "--json"}).json()["results"];
  ASSERT_EQ(results.size(), 3);
  EXPECT_EQ(results[1]["primitive"], "strip");
  EXPECT_EQ(results[2]["primitive"], "list");
  const Outcome list =
      run_triorder({"analyze", "sample:torus", "--ordering", "stripe", "--primitive", "list", "--json"});
  EXPECT_EQ(results[2]["acmr"]["nvidia"], list.json()["results"][0]["acmr"]["nvidia"]);
}

TEST(Bench, LeadsWithTheMeasuredModelsButKeepsItsColumnsInPlace) {
  const std::string text = bench("sample:torus", {"--ordering", "file,meshopt"}).out;
  EXPECT_LT(text.find("nvidia-gl"), text.find("intel-batch"));
  EXPECT_LT(text.find("intel-batch"), text.find("fifo:16"));
  EXPECT_FALSE(holds(text, "peer"));
  const std::string csv = bench("sample:torus", {"--ordering", "file", "--csv"}).out;
  EXPECT_LT(csv.find("fps_without_cull"), csv.find("acmr.nvidia-gl"));
  EXPECT_TRUE(holds(csv, "acmr.nvidia-gl"));
}

TEST(Bench, GivesTheMissesOnAnOrderingsTarget) {
  const nlohmann::json result =
      bench("sample:torus:2000", {"--ordering", "tuned", "--target", "lru:9", "--cache", "amd", "--json"})
          .json()["results"][0];
  EXPECT_LT(result["acmr"].at("lru:9"), 1);
}

TEST(Bench, CullsNoMoreThanFacesAway) {
  const nlohmann::json result =
      bench("sample:sphere:20000", {"--ordering", "hilbert", "--cull", "--vertex-load", "0", "--json"})
          .json()["results"][0];
  // From 3 sqrt(3) radii away, (1 + 1 / (3 sqrt(3))) / 2 of a sphere faces away.
  EXPECT_NEAR(result["back_facing_fraction"], 0.596, 0.01);
  EXPECT_LE(result["culled_fraction"], result["back_facing_fraction"]);
  EXPECT_GT(result["culled_fraction"], 0.4);
}

TEST(Bench, WithoutOpenGLOnlyWhatNeedsItFails) {
  for (const char* command : {"bench", "view"}) {
    const Outcome outcome = run_triorder({command, "sample:grid"}, without_opengl);
    EXPECT_EQ(outcome.status, 3);
    EXPECT_TRUE(holds(outcome.err, "libgl1-mesa-dri"));
  }
  EXPECT_EQ(run_triorder({"analyze", "sample:grid"}, without_opengl).status, 0);
  EXPECT_EQ(run_triorder({"list"}, without_opengl).status, 0);
}

TEST(Bench, ShowsAShadersErrors) {
  const ScratchFolder folder;
  const std::string good =
      folder.write("good.vert",
                   "\xef\xbb\xbf#version 330 core\r\nin vec3 position; out vec2 uv; flat out int id;\r\n"
                   "uniform mat4 model_view_projection;\r\nvoid main() { uv = position.xy; id = 1;\r\n"
                   "gl_Position = model_view_projection * vec4(position, 1); }\r\n");
  const Outcome accepted = bench("sample:sphere", {"--ordering", "file", "--vertex-shader", good, "--json"});
  ASSERT_EQ(accepted.status, 0) << accepted.err;
  EXPECT_FALSE(holds(accepted.err, "no pixel"));

  const std::string bad =
      folder.write("bad.vert", "#version 330 core\nvoid main() { gl_Position = unheard_of; }\n");
  const Outcome refused = bench("sample:sphere", {"--vertex-shader", bad});
  EXPECT_EQ(refused.status, 1);
  EXPECT_TRUE(holds(refused.err, "bad.vert"));
  EXPECT_TRUE(holds(refused.err, "unheard_of"));
}

TEST(Bench, FeedsWhatItCanOfAShaderAndNamesTheRest) {
  const ScratchFolder folder;
  const auto run = [&](const std::string& source) {
    return bench("sample:sphere", {"--ordering", "file", "--json", "--vertex-shader",
                                   folder.write("own.vert", "#version 330 core\n" + source)});
  };
  const Outcome skinned = run(R"(
#define OUT out
    in vec2 a_uv; in vec4 a_weights; in vec3 a_position;
    uniform mat4 model_view_projection, bones[8]; uniform int lights;
    layout(std140) uniform Frame { float time; mat4 world[2]; };
    OUT float shade;
    void main() {
      shade = a_uv.x;
      vec4 p = world[1] * bones[7] * vec4(a_position, 1) * a_weights.w;
      for (int i = 0; i < lights; ++i) p.x += sin(time + a_uv.y + p.x);
      gl_Position = model_view_projection * p;
    })");
  ASSERT_EQ(skinned.status, 0) << skinned.err;
  EXPECT_FALSE(holds(skinned.err, "no pixel"));
  for (const char* named : {"macro OUT", "a_weights", "bones", "lights", "time"})
    EXPECT_TRUE(holds(skinned.err, named));
  EXPECT_EQ(skinned.json()["settings"]["vertex_load"], 0);

  const Outcome mistyped = run("uniform uint vertex_load; void main() { gl_Position = vec4(vertex_load); }");
  EXPECT_EQ(mistyped.status, 1);
  EXPECT_TRUE(holds(mistyped.err, "vertex_load must be declared as int"));
}

TEST(Bench, WritesOnePageInWhichNamesStayText) {
  const ScratchFolder folder;
  const std::string model = folder.write("<img src=x>.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  const Outcome outcome = bench(model, {"--ordering", "file,meshopt", "--html", folder.path("report.html")});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const std::string page = folder.read("report.html");
  EXPECT_TRUE(holds(page, "&#60;img src=x&#62;.obj"));
  for (const char* part : {"<svg", "data:image/png;base64,iVBORw0KGgo", "Verdict"})
    EXPECT_TRUE(holds(page, part));
  for (const char* absent : {"<img src=x", "<script", "http"}) EXPECT_FALSE(holds(page, absent));
  EXPECT_EQ(bench(model, {"--html", model}).status, 2);
  const std::string shader = folder.write("keep.vert", "");
  EXPECT_EQ(bench(model, {"--vertex-shader", shader, "--html", shader}).status, 2);
  const Outcome nowhere = bench(model, {"--html", folder.path("absent/report.html")});
  EXPECT_EQ(nowhere.status, 1);
  EXPECT_EQ(nowhere.out, "");
}

}  // namespace
}  // namespace triorder::test
