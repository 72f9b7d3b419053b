// Times load_model on OBJ files against tinyobjloader alone, in processor time, best of five.
#include <fmt/format.h>
#include <tiny_obj_loader.h>

#include <algorithm>
#include <ctime>
#include <limits>

#include "triorder/io.hpp"

namespace {

template <class Body>
double cpu_ms(const Body& body) {
  const std::clock_t start = std::clock();
  body();
  return 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

void compare(const std::string& path) {
  double ours = std::numeric_limits<double>::infinity();
  double peer = ours;
  std::size_t triangles = 0;
  for (int round = 0; round < 5; ++round) {
    ours = std::min(ours, cpu_ms([&] { triangles = triorder::load_model(path).mesh.triangle_count(); }));
    peer = std::min(peer, cpu_ms([&] {
                      tinyobj::ObjReader reader;
                      if (!reader.ParseFromFile(path)) throw triorder::Error(path + ": " + reader.Error());
                    }));
  }
  fmt::print("{:>10} {:>10.1f} {:>14.1f} {:>6.2f}  {}\n", triangles, ours, peer, ours / peer, path);
}

}  // namespace

int main(int count, char** arguments) try {
  if (count < 2) {
    fmt::print(stderr, "usage: triorder-load-speed MODEL.obj...\n");
    return 2;
  }
  fmt::print("{:>10} {:>10} {:>14} {:>6}\n", "triangles", "ours ms", "tinyobj ms", "ratio");
  for (int i = 1; i < count; ++i) compare(arguments[i]);
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  std::fputs("\n", stderr);
  return 1;
}
