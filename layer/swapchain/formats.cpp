#include "layer/swapchain/formats.hpp"

#include "core/base/text.hpp"

namespace hdrlift::layer {
namespace {

struct Format {
  VkFormat format;
  const char* name;
  int bits;
  VkFormat raw;
};

#define HDRLIFT_FORMAT(name, bits) \
  { VK_FORMAT_##name, #name, bits, VK_FORMAT_##name }
constexpr Format kFormats[] = {
    {VK_FORMAT_B8G8R8A8_SRGB, "B8G8R8A8_SRGB", 8, VK_FORMAT_B8G8R8A8_UNORM},
    {VK_FORMAT_R8G8B8A8_SRGB, "R8G8B8A8_SRGB", 8, VK_FORMAT_R8G8B8A8_UNORM},
    {VK_FORMAT_A8B8G8R8_SRGB_PACK32, "A8B8G8R8_SRGB_PACK32", 8, VK_FORMAT_A8B8G8R8_UNORM_PACK32},
    HDRLIFT_FORMAT(B8G8R8A8_UNORM, 8),
    HDRLIFT_FORMAT(R8G8B8A8_UNORM, 8),
    HDRLIFT_FORMAT(A8B8G8R8_UNORM_PACK32, 8),
    HDRLIFT_FORMAT(A2B10G10R10_UNORM_PACK32, 10),
    HDRLIFT_FORMAT(A2R10G10B10_UNORM_PACK32, 10),
    HDRLIFT_FORMAT(R16G16B16A16_UNORM, 16),
    HDRLIFT_FORMAT(R16G16B16A16_SFLOAT, 16),
    HDRLIFT_FORMAT(B10G11R11_UFLOAT_PACK32, 16),
    HDRLIFT_FORMAT(R5G6B5_UNORM_PACK16, 5),
    HDRLIFT_FORMAT(B5G6R5_UNORM_PACK16, 5),
    HDRLIFT_FORMAT(A1R5G5B5_UNORM_PACK16, 5),
};
#undef HDRLIFT_FORMAT

struct Space {
  VkColorSpaceKHR space;
  const char* name;
  Transfer transfer;
  Primaries primaries;
};

constexpr Space kSpaces[] = {
    {VK_COLOR_SPACE_SRGB_NONLINEAR_KHR, "sRGB", Transfer::sdr, kBt709},
    {VK_COLOR_SPACE_BT709_NONLINEAR_EXT, "BT.709", Transfer::sdr, kBt709},
    {VK_COLOR_SPACE_PASS_THROUGH_EXT, "pass-through", Transfer::sdr, kBt709},
    {VK_COLOR_SPACE_HDR10_ST2084_EXT, "HDR10", Transfer::pq, kBt2020},
    {VK_COLOR_SPACE_HDR10_HLG_EXT, "HLG", Transfer::hlg, kBt2020},
    {VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT, "scRGB", Transfer::linear, kBt709},
    {VK_COLOR_SPACE_EXTENDED_SRGB_NONLINEAR_EXT, "extended sRGB", Transfer::extended_srgb, kBt709},
    {VK_COLOR_SPACE_BT709_LINEAR_EXT, "linear BT.709", Transfer::linear, kBt709},
    {VK_COLOR_SPACE_BT2020_LINEAR_EXT, "linear BT.2020", Transfer::linear, kBt2020},
    {VK_COLOR_SPACE_DISPLAY_P3_NONLINEAR_EXT, "Display P3", Transfer::sdr, kDisplayP3},
    {VK_COLOR_SPACE_DISPLAY_P3_LINEAR_EXT, "linear Display P3", Transfer::linear, kDisplayP3},
};

const Format* find(VkFormat format) {
  for (const Format& entry : kFormats) {
    if (entry.format == format) return &entry;
  }
  return nullptr;
}

const Space* find(VkColorSpaceKHR space) {
  for (const Space& entry : kSpaces) {
    if (entry.space == space) return &entry;
  }
  return nullptr;
}

}  // namespace

VkFormat raw_format(VkFormat format) {
  const Format* entry = find(format);
  return entry ? entry->raw : format;
}

std::string describe(VkSurfaceFormatKHR format) {
  const Format* entry = find(format.format);
  const Space* space = find(format.colorSpace);
  return strf("{}, {}", entry ? entry->name : strf("format {}", static_cast<int>(format.format)),
              space ? space->name : strf("colour space {}", static_cast<int>(format.colorSpace)));
}

int bits_of(VkFormat format) {
  const Format* entry = find(format);
  return entry ? entry->bits : 0;
}

std::optional<Source> source_of(VkSurfaceFormatKHR format) {
  const Format* entry = find(format.format);
  const Space* space = find(format.colorSpace);
  if (!entry || !space) return std::nullopt;
  Source source{.transfer = space->transfer, .primaries = space->primaries, .bits = entry->bits};
  if (format.colorSpace == VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT) source.unit_nits = kScrgbWindowsNits;
  return source;
}

}  // namespace hdrlift::layer
