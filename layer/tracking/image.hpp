#pragma once

#include <atomic>
#include <memory>

#include "core/gpu/commands.hpp"
#include "core/image/image.hpp"

namespace hdrlift::tracking {

class Shape;

/// An image that the layer's own frames read. The tracker's mutex guards it.
struct ReadImage {
  bool is_busy() const { return offered > 0 || (reading && !reading->done()); }

  /// The frames that have it on offer, and are not yet submitted.
  uint32_t offered = 0;
  /// The latest frame that read it, and that frame's queue.
  std::shared_ptr<const vk::Completion> reading;
  VkQueue read_on = nullptr;
};

/// The first level and layer of an image of the game's that may hold float colour, or that it presents.
struct GameImage : ReadImage {
  bool has(VkImageUsageFlags bits) const { return (usage & bits) != 0; }
  bool is_multisampled() const { return samples != VK_SAMPLE_COUNT_1_BIT; }

  // These never change, so threads that record commands may read them.

  VkImage handle{};
  /// Rises from image to image.
  uint64_t serial = 0;
  VkFormat format{};
  Extent size;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  VkImageCreateFlags flags = 0;
  VkImageUsageFlags usage = 0;
  bool is_proxy = false;
  /// Its format can be blitted, to an image that can be sampled.
  bool blits = false;
  /// Why it can never be read. Else null.
  const char* obstacle = nullptr;
  /// Null until it is known to hold floats, which for a typeless image takes a view. `own_shape` keeps it.
  std::atomic<Shape*> shape = nullptr;

  // The tracker's mutex guards the rest. It describes the image once all that was submitted has run.

  std::shared_ptr<Shape> own_shape;
  VkDeviceMemory memory{};
  /// The game has destroyed it, or freed its memory.
  bool gone = false;
  /// Another resource has lain in the same bytes.
  bool aliased = false;
  /// A buffer spans its whole allocation, as in Direct3D layers. Only its maker knows which parts are used.
  bool under_buffer = false;
  /// UNDEFINED also when it is not known, or the image is on its way to another queue family.
  VkImageLayout layout = VK_IMAGE_LAYOUT_UNDEFINED;
  VkQueue queue = nullptr;
  /// It is not read in place before this present, because it has been seen on two queues.
  uint64_t roams_until = 0;
  /// The moment of the write whose result it holds. 0 when it holds nothing that is known.
  uint64_t holds = 0;
  /// Its contents have been read since that write, so the next write starts new ones.
  bool sealed = false;
  /// For a proxy, the moment at which it was last made ready to present, and the end of that command buffer.
  uint64_t ready_at = 0, ready_until = 0;
  /// The layer's own, made when it is first read in place.
  vk::ImageView view;
};

/// A number that is never 0, and never given out twice.
inline uint64_t next_serial() {
  static std::atomic<uint64_t> last = 0;
  return ++last;
}

}  // namespace hdrlift::tracking
