#include "tools/gpu/texels.hpp"

#include <cmath>
#include <cstring>

#include "core/base/error.hpp"
#include "core/color/half.hpp"

namespace hdrlift {
namespace {

struct Layout {
  size_t bytes = 0;
  /// Of each colour channel. Alpha has the rest, at the top.
  unsigned bits = 0;
  bool blue_first = false;
  bool floating = false;
};

Layout layout_of(VkFormat format) {
  switch (format) {
    case VK_FORMAT_R8G8B8A8_UNORM:
    case VK_FORMAT_R8G8B8A8_SRGB: return {4, 8};
    case VK_FORMAT_B8G8R8A8_UNORM:
    case VK_FORMAT_B8G8R8A8_SRGB: return {4, 8, true};
    case VK_FORMAT_A2B10G10R10_UNORM_PACK32: return {4, 10};
    case VK_FORMAT_A2R10G10B10_UNORM_PACK32: return {4, 10, true};
    case VK_FORMAT_R16G16B16A16_UNORM: return {8, 16};
    case VK_FORMAT_R16G16B16A16_SFLOAT: return {8, 16, false, true};
    case VK_FORMAT_R32G32B32A32_SFLOAT: return {16, 32, false, true};
    default: throw Error("VkFormat {} cannot be read or written here", static_cast<int>(format));
  }
}

}  // namespace

size_t texel_bytes(VkFormat format) {
  return layout_of(format).bytes;
}

void pack_texels(const Image& image, VkFormat format, std::byte* texels) {
  const Layout layout = layout_of(format);
  const auto most = static_cast<float>((uint64_t{1} << layout.bits) - 1);
  const auto code = [&](float value) -> uint64_t {
    if (layout.floating) return float_to_half(value);
    return value > 0 ? static_cast<uint64_t>(std::lrint(std::min(value, 1.0F) * most)) : 0;
  };
  for (const FloatPixel& pixel : image.pixels) {
    std::array<float, 4> values{pixel.r, pixel.g, pixel.b, 1};
    if (layout.blue_first) std::swap(values[0], values[2]);
    if (layout.bits == 32) {
      std::memcpy(texels, values.data(), layout.bytes);
    } else {
      uint64_t word = 0;
      for (unsigned channel = 0; channel < 4; ++channel)
        word |= code(values[channel]) << channel * layout.bits;
      std::memcpy(texels, &word, layout.bytes);
    }
    texels += layout.bytes;
  }
}

Image unpack_texels(const std::byte* texels, VkFormat format, Extent size) {
  const Layout layout = layout_of(format);
  const uint64_t most = (uint64_t{1} << layout.bits) - 1;
  Image image(size);
  for (FloatPixel& pixel : image.pixels) {
    std::array<float, 4> values{};
    if (layout.bits == 32) {
      std::memcpy(values.data(), texels, layout.bytes);
    } else {
      uint64_t word = 0;
      std::memcpy(&word, texels, layout.bytes);
      for (unsigned channel = 0; channel < 3; ++channel) {
        const auto code = static_cast<uint16_t>(word >> channel * layout.bits & most);
        values[channel] =
            layout.floating ? half_to_float(code) : static_cast<float>(code) / static_cast<float>(most);
      }
    }
    if (layout.blue_first) std::swap(values[0], values[2]);
    pixel = Rgb{values[0], values[1], values[2]};
    texels += layout.bytes;
  }
  return image;
}

}  // namespace hdrlift
