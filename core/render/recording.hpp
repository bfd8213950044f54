#pragma once

#include "core/render/executable.hpp"

namespace hdrlift {

/// Where the target cannot be a storage image, it is drawn and copied in bands of this many rows.
inline constexpr uint32_t kBandRows = 256;
/// The most timestamps that one frame writes.
inline constexpr uint32_t kMaxTimestamps = 64;

/// All that one frame's commands name.
struct Recording {
  const Executable& executable;
  VkDescriptorSet common_set{};
  VkImage source{};
  VkImage target{};
  /// Null when the target is a storage image.
  VkImage band{};
  Extent size;
  /// The layout in which the source arrives, and in which both images are left.
  VkImageLayout resting_layout{};
  /// Extra bits.
  uint32_t extras = 0;
  /// When not null, 64-bit timestamps land in `results` at `times_offset`: at the start, after each analysis
  /// pass that runs, and at the end.
  VkQueryPool queries{};
  VkDeviceSize times_offset = 0;
  /// It is cleared before the passes, and copied to `results` at `meter_offset` after them.
  VkBuffer meter{};
  VkDeviceSize meter_offset = 0;
  VkBuffer results{};
};

/// Records one frame, and fills the resources that this queue family has not filled yet.
void record_frame(vk::Commands& commands, const Recording& frame);

}  // namespace hdrlift
