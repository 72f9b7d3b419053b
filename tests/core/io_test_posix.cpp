// Files where there are symbolic links, modes and a limit on a file's size.
#include <sys/resource.h>

#include "core/io_support.hpp"
#include "support/gltf_square.hpp"

namespace triorder::test {
namespace {

using PosixIo = Io;

const std::string posix_points = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";
const std::string posix_plate = posix_points + "f 1 2 3\nf 1 3 4\n";

TEST_F(PosixIo, AWriteThatFailsHalfWayLeavesTheOldFile) {
  const Model model = load("a.obj", posix_plate);
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{10, before.rlim_max};
  setrlimit(RLIMIT_FSIZE, &small);
  EXPECT_THROW(save_model(model, reversed(model.mesh), path("a.obj")), Error);
  setrlimit(RLIMIT_FSIZE, &before);
  EXPECT_EQ(read("a.obj"), posix_plate);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path("")), {}), 1);
}

TEST_F(PosixIo, ASaveKeepsLinksAndPermissions) {
  using std::filesystem::perms;
  const Model model = load("a.obj", posix_plate);
  const perms mode = perms::owner_all | perms::group_read;
  permissions(path("a.obj"), mode);
  create_symlink("a.obj", path("link.obj"));
  save_model(model, reversed(model.mesh), path("link.obj"));
  EXPECT_TRUE(is_symlink(path("link.obj")));
  EXPECT_EQ(read("a.obj"), posix_points + "f 3 4 1\nf 2 3 1\n");
  EXPECT_EQ(status(path("a.obj")).permissions(), mode);
}

TEST_F(PosixIo, ASaveThroughALinkRefusesAModelThatChangedOnDisk) {
  const Model model = load("a.obj", posix_plate);
  const std::string edited = replaced(posix_plate, "v 1 1", "v 2 2");
  write("a.obj", edited);
  create_symlink("a.obj", path("link.obj"));
  EXPECT_THROW(save_model(model, reversed(model.mesh), path("link.obj")), ChangedOnDisk);
  EXPECT_EQ(read("a.obj"), edited);
}

TEST_F(PosixIo, ALinkDoesNotBringABufferIntoTheModelsFolder) {
  write("outside.bin", square_data);
  create_directory(path("in"));
  create_symlink("../outside.bin", path("in/link.bin"));
  expect_refusal("in/bad.gltf", GltfSquare().json("link.bin"), "outside the model's folder");
}

}  // namespace
}  // namespace triorder::test
