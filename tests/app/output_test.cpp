// No flag that names an output replaces an input or a model.
#include <gtest/gtest.h>

#include <filesystem>
#include <map>

#include "app/program.hpp"

namespace triorder::test {
namespace {

const std::string one_triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

Outcome write_with(const std::string& flag, const std::string& output, const std::string& model) {
  if (flag == "--html") return run_triorder({"bench", flag, output, model, "--frames", "2", "--size", "8x8"});
  return run_triorder({flag == "--program"      ? "stack"
                       : flag == "--screenshot" ? "view"
                                                : "lod",
                       flag, output, model});
}

TEST(Outputs, NeverReplaceAModelOrWhatTheInputUses) {
  const ScratchFolder folder;
  const std::map<std::string, std::string> files{
      {"input.obj", "mtllib look.materials\n" + one_triangle},
      {"look.materials", "newmtl m\nmap_Kd maps/skin.png\n"},
      {"maps/skin.png", "\x89PNG"},
      {"other.obj", one_triangle},
      {"damaged.PLY", "pl"},
      {"obj-by-content.html", one_triangle},
      {"stl-by-content", std::string(80, ' ') + std::string("\1\0\0\0", 4) + std::string(50, '\0')},
      {"gltf-by-content.json", R"({"asset": {"version": "2.0"}})"},
      {"buffer.bin", "1234"},
      {"unread.fbx", "; FBX 7.3"},
      {"packed.obj.gz", "\x1f\x8b"},
  };
  std::vector<std::string> names{"soft.html", "hard.html"};
  for (const auto& [name, bytes] : files) {
    folder.write(name, bytes);
    names.push_back(name);
  }
  std::filesystem::create_symlink("damaged.PLY", folder.path("soft.html"));
  std::filesystem::create_hard_link(folder.path("input.obj"), folder.path("hard.html"));
  for (const char* flag : {"--html", "--program", "--save-records", "--screenshot"}) {
    for (const std::string& name : names) {
      const Outcome outcome = write_with(flag, folder.path(name), folder.path("input.obj"));
      EXPECT_EQ(outcome.status, 2) << flag << ' ' << name;
      EXPECT_TRUE(holds(outcome.err, name + " would destroy"));
    }
  }
  for (const auto& [name, bytes] : files) EXPECT_EQ(folder.read(name), bytes);
}

TEST(Outputs, ReplaceWhatAnEarlierRunWrote) {
  const ScratchFolder folder;
  const std::string model = folder.write("input.obj", one_triangle);
  for (const char* flag : {"--html", "--program", "--save-records"}) {
    const std::string output = folder.write("output", "old notes");
    for (int run = 0; run < 2; ++run) EXPECT_EQ(write_with(flag, output, model).status, 0) << flag;
    EXPECT_NE(folder.read("output"), "old notes");
  }
  for (int run = 0; run < 2; ++run) EXPECT_EQ(write_with("--program", folder.path("a.bin"), model).status, 0);
}

TEST(Outputs, RecordsAreNotWrittenOverThoseThatAreRead) {
  const ScratchFolder folder;
  const std::string records = folder.path("records");
  ASSERT_EQ(write_with("--save-records", records, "sample:grid:4x4").status, 0);
  EXPECT_EQ(run_triorder({"lod", "sample:grid:4x4", "--records", records, "--save-records", records}).status,
            2);
}

}  // namespace
}  // namespace triorder::test
