// Files where names are UTF-16 and know no case, and where an open file cannot be replaced.
#include <windows.h>

#include <array>

#include "core/io_support.hpp"
#include "support/gltf_square.hpp"
#include "text/paths.hpp"
#include "text/safe_write.hpp"

namespace triorder::test {
namespace {

using WindowsIo = Io;

const std::string plate = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\n";

template <class Write>
std::string failure_of(const Write& write) {
  try {
    write();
    return "nothing failed";
  } catch (const Error& error) {
    return error.what();
  }
}

std::ptrdiff_t entry_count(const std::filesystem::path& folder) {
  return std::distance(std::filesystem::directory_iterator(folder), {});
}

TEST_F(WindowsIo, NoFileOfASetIsReplacedWhileOneIsOpen) {
  write("a.bin", "old");
  write("a.gltf", "old");
  const std::array<OutputFile, 2> files{{{path("a.bin"), "new"}, {path("a.gltf"), "new"}}};
  {
    const std::ifstream reader(path("a.gltf"));
    EXPECT_TRUE(mention({failure_of([&] { write_files_safely(files); })}, "another program has it open"));
  }
  EXPECT_EQ(read("a.bin") + read("a.gltf"), "oldold");
  EXPECT_EQ(entry_count(path("")), 2);
  write_files_safely(files);
  EXPECT_EQ(read("a.bin") + read("a.gltf"), "newnew");
  EXPECT_EQ(entry_count(path("")), 2);
}

// Version control marks a file so until it is checked out.
TEST_F(WindowsIo, AReadOnlyFileIsNotReplaced) {
  write("a.obj", "old");
  SetFileAttributesW(path("a.obj").c_str(), FILE_ATTRIBUTE_READONLY);
  EXPECT_TRUE(mention({failure_of([&] { write_file_safely(path("a.obj"), "new"); })}, "Permission denied"));
  SetFileAttributesW(path("a.obj").c_str(), FILE_ATTRIBUTE_NORMAL);
  EXPECT_EQ(read("a.obj"), "old");
  EXPECT_EQ(entry_count(path("")), 1);
}

TEST_F(WindowsIo, ADeviceIsWrittenAndNotReplaced) {
  EXPECT_NO_THROW(write_file_safely("NUL", "bytes"));
}

TEST_F(WindowsIo, ANameInAnotherCaseIsTheSameFile) {
  const Model model = load("Plate.obj", plate);
  EXPECT_EQ(real_path(path("PLATE.OBJ")), real_path(path("Plate.obj")));
  write("Plate.obj", replaced(plate, "v 1 1", "v 2 2"));
  EXPECT_THROW(save_model(model, reversed(model.mesh), path("plate.obj")), ChangedOnDisk);
}

TEST_F(WindowsIo, ANameMayBeInAnyScriptOrInAnOldCodePage) {
  write("模型 🐇/café.bin", square_data);
  EXPECT_EQ(load("模型 🐇/a.gltf", GltfSquare().json("caf%E9.bin")).mesh.triangle_count(), 2U);
  EXPECT_TRUE(exists(path("") / L"\u6A21\u578B \U0001F407" / L"caf\u00E9.bin"));
}

TEST(WindowsPaths, ANetworkShareStaysOne) {
  EXPECT_EQ(absolute_path("//server/share/a/../b.obj").native(), LR"(\\server\share\b.obj)");
}

}  // namespace
}  // namespace triorder::test
