#include "core/image/pfm_write.hpp"

#include <bit>

#include "core/base/text.hpp"

namespace hdrlift {

std::string encode_pfm(const Image& image) {
  static_assert(sizeof(FloatPixel) == 3 * sizeof(float));
  std::string file = strf("PF\n{} {}\n{}\n", image.size.width, image.size.height,
                          std::endian::native == std::endian::little ? "-1.0" : "1.0");
  file.reserve(file.size() + image.pixels.size() * sizeof(FloatPixel));
  for (uint32_t y = image.size.height; y-- > 0;)
    file.append(reinterpret_cast<const char*>(&image.at(0, y)), image.size.width * sizeof(FloatPixel));
  return file;
}

}  // namespace hdrlift
