#include "report/png.hpp"

#include <stb_image_write.h>

#include <new>

namespace triorder::app {

std::string to_png(const Image& image) {
  std::vector<std::uint8_t> rgb;
  rgb.reserve(image.pixels.size() / 4 * 3);
  for (std::size_t i = 0; i < image.pixels.size(); ++i) {
    if (i % 4 != 3) rgb.push_back(image.pixels[i]);
  }
  std::string bytes;
  const auto append = [](void* file, void* data, int size) {
    static_cast<std::string*>(file)->append(static_cast<const char*>(data), size);
  };
  if (stbi_write_png_to_func(append, &bytes, image.width, image.height, 3, rgb.data(), 3 * image.width) ==
      0) {
    throw std::bad_alloc();
  }
  return bytes;
}

}  // namespace triorder::app
