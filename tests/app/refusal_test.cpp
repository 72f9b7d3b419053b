// Each refusal in docs/formats.md, sent through the built program in one batch.
#include <gtest/gtest.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "app/program.hpp"
#include "support/gltf_corners.hpp"
#include "text/bytes.hpp"
#include "triorder/mesh.hpp"

namespace triorder::test {
namespace {

using namespace std::string_literals;

struct Refusal {
  std::string name;
  std::string bytes;
  std::string cause;
};

// One triangle, whose data is in the file `uri`. `changes` is a JSON object of new values, by their paths.
std::string triangle_gltf(const std::string& uri, const std::string& changes = "{}") {
  nlohmann::json gltf = nlohmann::json::parse(R"({"asset": {"version": "2.0"},
      "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
      "bufferViews": [{"buffer": 0, "byteLength": 36}, {"buffer": 0, "byteOffset": 36, "byteLength": 6}],
      "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"},
                    {"bufferView": 1, "componentType": 5123, "count": 3, "type": "SCALAR"}],
      "buffers": [{"byteLength": 42}]})");
  gltf["buffers"][0]["uri"] = uri;
  const nlohmann::json values = nlohmann::json::parse(changes);
  for (const auto& [path, value] : values.items()) gltf[nlohmann::json::json_pointer(path)] = value;
  return gltf.dump();
}

std::string triangle_data(int last_index) {
  std::string bytes;
  for (const Vec3& position : {Vec3{0, 0, 0}, Vec3{1, 0, 0}, Vec3{0, 1, 0}}) append_little(bytes, position);
  for (const int index : {0, 1, last_index}) append_little(bytes, index, 2);
  return bytes;
}

// Thousands of strips over one long accessor of zeros.
std::string many_triangles() {
  nlohmann::json gltf = nlohmann::json::parse(R"({"asset": {"version": "2.0"},
      "accessors": [{"componentType": 5126, "count": 65536, "type": "VEC3"}]})");
  for (int p = 0; p < 7700; ++p)
    gltf["meshes"][0]["primitives"].push_back({{"attributes", {{"POSITION", 0}}}, {"mode", 5}});
  return gltf.dump();
}

std::vector<Refusal> documented_refusals() {
  const std::string points = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
  const std::string vrml = "#VRML V2.0 utf8\n";
  const std::string ply = "ply\nformat ascii 1.0\nelement vertex ";
  const std::string ply_rest =
      "\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar int "
      "vertex_indices\nend_header\n";
  std::string many = vrml + "DEF N Group {}\n";
  for (int i = 0; i < 40; ++i)
    many += "DEF M Group { children [ USE N USE N ] } DEF N Group { children USE M }\n";
  std::string deep = vrml;
  for (int i = 0; i < 2000; ++i) deep += "Group { children ";
  return {
      {"empty.obj", "", "no triangles"},
      {"points.obj", points, "no triangles"},
      {"index.obj", points + "f 1 2 9\n", "line 4: index 9"},
      {"index.gltf", triangle_gltf("past.bin"), "index 9"},
      {"restart.gltf", triangle_gltf("restart.bin", R"({"/meshes/0/primitives/0/mode": 5})"), "65535"},
      {"nan.obj", "v nan 0 0\n", "line 1: the coordinate"},
      {"nan.gltf", triangle_gltf("nan.bin"), "not a finite number"},
      {"cycle.gltf", triangle_gltf("sound.bin", R"({"/nodes": [{"children": [1]}, {"children": [0]}]})"),
       "cycle"},
      {"cycle.wrl", vrml + "DEF Loop Group { children USE Loop }", "cycle"},
      {"claim.off", "OFF\n4000000000 2 0\n", "cut short"},
      {"claim.stl", std::string(80, '\0') + "\xFF\xFF\xFF\0"s + std::string(50, '\0'), "cut short"},
      {"claim.gltf", triangle_gltf("sound.bin", R"({"/accessors/0/count": 2000000000})"), "it claims"},
      {"url.gltf", triangle_gltf("https://example.invalid/a.bin"), "nothing is fetched"},
      {"outside.gltf", triangle_gltf("../outside.bin"), "--allow-outside-files"},
      {"link.gltf", triangle_gltf("link.bin"), "--allow-outside-files"},
      {"gzip.obj", "\x1F\x8B\x08", "gzip"},
      {"zip.obj", "PK\x03\x04", "ZIP"},
      {"pointer.glb", "version https://git-lfs.github.com/spec/v1\n", "Git LFS"},
      {"one.gltf", R"({"asset": {"version": "1.0"}})", "version \"1.0\""},
      {"one.wrl", "#VRML V1.0 ascii\n", "VRML 1"},
      {"x3d.wrl", "#X3D V3.0 utf8\n", "X3D"},
      {"fbx.obj", "Kaydara FBX Binary", "FBX"},
      {"binary.off", "OFF BINARY\n", "binary OFF"},
      {"four.off", "4OFF\n1 0 0\n0 0 0 0\n", "dimension"},
      {"deep.wrl", deep, "limit of 1000"},
      {"deep.gltf", R"({"extras":)" + std::string(5000, '['), "limit of 1000"},
      {"many.wrl", many, "limit of 5000000"},
      {"triangles.gltf", many_triangles(), "triangles are over the limit of 500000000"},
      {"vertices.ply", "ply\nformat ascii 1.0\nelement vertex 500000001\nend_header\n",
       "vertices are over the limit of 500000000"},
      {"claim.ply", ply + "4000000000" + ply_rest, "cut short"},
      {"index.ply", ply + "3" + ply_rest + "0 0 0\n1 0 0\n0 1 0\n3 0 1 9\n", "index 9"},
      {"nan.ply", ply + "3" + ply_rest + "nan 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", "not a finite number"},
      {"index.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 9\n", "index 9"},
      {"nan.stl", "solid\nfacet\nvertex nan 0 0\n", "not a finite number"},
      {"index.wrl", vrml + "Shape { geometry IndexedFaceSet { coordIndex [ 9 ] } }", "index 9"},
      {"huge.obj", points, "limit of 16 GiB"},
  };
}

TEST(Refusals, EachNamesItsFileAndCauseAndTheBatchGoesOn) {
  const ScratchFolder folder;
  folder.write("outside.bin", triangle_data(2));
  folder.write("in/sound.bin", triangle_data(2));
  folder.write("in/past.bin", triangle_data(9));
  folder.write("in/restart.bin", triangle_data(0xffff));
  folder.write("in/nan.bin", "\0\0\xC0\x7F"s + triangle_data(2).substr(4));
  std::filesystem::create_symlink("../outside.bin", folder.path("in/link.bin"));
  const std::vector<Refusal> refusals = documented_refusals();
  std::vector<std::string> models;
  models.reserve(refusals.size());
  for (const Refusal& refusal : refusals) models.push_back(folder.write("in/" + refusal.name, refusal.bytes));
  // A sparse file, which takes no room.
  std::filesystem::resize_file(folder.path("in/huge.obj"), std::uintmax_t{17} << 30);
  models.push_back(folder.write("in/sound.gltf", triangle_gltf("sound.bin")));

  for (std::vector<std::string> arguments : {std::vector<std::string>{"analyze"},
                                             {"optimize", "-o", folder.path("out/")},
                                             {"bench", "--frames", "2", "--size", "8x8"}}) {
    arguments.insert(arguments.end(), models.begin(), models.end());
    arguments.insert(arguments.end(), {"--ordering", "file", "--json"});
    const Outcome outcome = run_triorder(arguments);
    EXPECT_EQ(outcome.status, 1) << arguments[0];
    EXPECT_EQ(outcome.json()["model"]["path"], models.back());
    for (const Refusal& refusal : refusals) {
      const std::size_t start = outcome.err.find("error: " + folder.path("in/" + refusal.name) + ": ");
      ASSERT_NE(start, std::string::npos) << refusal.name << " in " << outcome.err;
      EXPECT_TRUE(holds(outcome.err.substr(start, outcome.err.find('\n', start) - start), refusal.cause));
    }
  }
}

TEST(Refusals, EachOfAnOutputNamesItAndLeavesTheModel) {
  const ScratchFolder folder;
  // A single strip through three triangles round a fourth has to add a vertex.
  const std::string text =
      "usemtl red\nv 0 0 0\nv 2 0 0\nv 1 2 0\nv 1 -1 0\nv 3 2 0\nv -1 2 0\nf 1 2 3\nf 2 1 4\nf 3 2 5\nf 1 3 "
      "6\n";
  const std::string model = folder.write("a.obj", text);
  const std::vector<std::array<std::string, 2>> outputs = {{"b.stl", "STL has no indices"},
                                                           {"b.txt", "names no format"},
                                                           {"b.gltf", "only a .gltf model"},
                                                           {"a.obj", "would lose: materials"}};
  for (const auto& [name, cause] : outputs) {
    const Outcome outcome =
        run_triorder({"optimize", model, "-o", folder.path(name), "--ordering", "single-strip"});
    EXPECT_EQ(outcome.status, 1) << name;
    EXPECT_TRUE(holds(outcome.err, folder.path(name) + ": "));
    EXPECT_TRUE(holds(outcome.err, cause));
  }
  EXPECT_EQ(folder.read("a.obj"), text);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);

  run_triorder({"optimize", model, "-o", folder.path("a.glb"), "--ordering", "file"});
  GlbContents glb(folder.read("a.glb"));
  glb.json["buffers"][0]["uri"] = "a.bin";
  folder.write("a.bin", glb.binary);
  const Outcome outcome = run_triorder({"optimize", folder.write("a.gltf", glb.json.dump()), "-o",
                                        folder.path("b.gltf"), "--ordering", "single-strip"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_TRUE(holds(outcome.err, "b.gltf: an ordering that adds vertices"));
}

}  // namespace
}  // namespace triorder::test
