#pragma once

#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <array>

namespace hdrlift {

/// A format that can hold more light than an 8-bit frame.
struct SceneFormat {
  VkFormat format;
  /// As it stands in the name of an image.
  const char* name;
  uint32_t texel_bytes;
  /// Otherwise it ends at 1, and holds a scene only if the game has scaled that down.
  bool is_float;
};

inline constexpr std::array<SceneFormat, 7> kSceneFormats{{
    {VK_FORMAT_R16G16B16A16_SFLOAT, "rgba16f", 8, true},
    {VK_FORMAT_R32G32B32A32_SFLOAT, "rgba32f", 16, true},
    {VK_FORMAT_B10G11R11_UFLOAT_PACK32, "rg11b10f", 4, true},
    {VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, "rgb9e5", 4, true},
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, "rgb10a2", 4, false},
    {VK_FORMAT_A2R10G10B10_UNORM_PACK32, "bgr10a2", 4, false},
    {VK_FORMAT_R16G16B16A16_UNORM, "rgba16", 8, false},
}};

/// Null for any other format.
inline const SceneFormat* find_scene_format(VkFormat format) {
  const auto* found = std::ranges::find(kSceneFormats, format, &SceneFormat::format);
  return found == kSceneFormats.end() ? nullptr : found;
}

}  // namespace hdrlift
