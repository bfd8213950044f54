#pragma once

#include <condition_variable>
#include <list>
#include <map>
#include <optional>

#include "layer/tracking/copies.hpp"
#include "layer/tracking/handle_map.hpp"
#include "layer/tracking/memory_map.hpp"

namespace hdrlift::tracking {

using Lock = std::unique_lock<std::mutex>;
using ReadImages = std::vector<std::shared_ptr<ReadImage>>;

/// The game's images that are followed, their views, and what lies where in its memory. The functions that
/// take a Lock may let go of it to wait. All but those that find or prefetch need the tracker's mutex.
class Resources {
 public:
  explicit Resources(const vk::Gpu& gpu) : gpu_(gpu) {}
  /// The layer's frames must have finished.
  ~Resources();

  /// Null for an image that is not followed.
  const std::shared_ptr<GameImage>& find_image(VkImage image) const { return images_.find(image); }
  /// The image whose first level and layer the view includes, if that is followed. Else null.
  VkImage find_view(VkImageView view) const { return views_.find(view); }
  void prefetch_view(VkImageView view) const noexcept { views_.prefetch(view); }
  /// The images that shaders can write, by their serials.
  const std::map<uint64_t, std::shared_ptr<GameImage>>& storage_images() const { return storage_; }

  void add_image(const std::shared_ptr<GameImage>& image);
  void add_view(VkImageView view, const VkImageViewCreateInfo& info);
  void remove_view(VkImageView view) noexcept { views_.take(view); }
  void add_memory(VkDeviceMemory memory, VkDeviceSize size) { memory_.add(memory, size); }
  void bind_image(Lock& lock, VkImage image, const Placement& placement);
  void bind_buffer(Lock& lock, VkBuffer buffer, const Placement& placement);
  /// A sparse resource uses some of the memory.
  void bind_sparse(Lock& lock, VkDeviceMemory memory);
  void remove_buffer(VkBuffer buffer) noexcept { memory_.unbind_buffer(buffer); }

  /// These return whether the caller may destroy the object. Otherwise one of the layer's frames still reads
  /// it, and `collect` destroys it later.
  bool remove_image(Lock& lock, VkImage handle, const VkAllocationCallbacks* allocator) noexcept;
  bool remove_memory(Lock& lock, VkDeviceMemory memory, const VkAllocationCallbacks* allocator) noexcept;
  void collect() noexcept;

  /// Waits for the layer's frames to be done with `image`, and returns whether they are. It gives up after a
  /// while, because a frame may be queued behind work that waits for the calling thread.
  bool settle(Lock& lock, const ReadImage& image) noexcept;
  /// Call when an image goes on offer to be read in place, and when a frame's offers have ended.
  void lend(const std::shared_ptr<GameImage>& image);
  void withdrawn() noexcept { withdrawn_.notify_all(); }

 private:
  /// An image or memory that the game has destroyed.
  struct Leftover {
    std::shared_ptr<GameImage> image;
    VkDeviceMemory memory{};
    std::optional<VkAllocationCallbacks> allocator;
  };

  void give_shape(GameImage& image, VkFormat format);
  void settle_all(Lock& lock, const GameImages& images) noexcept;
  /// Waits for all that may be reading `leftover`, and keeps it for later if that takes too long.
  bool release(Lock& lock, const Leftover& leftover) noexcept;
  std::shared_ptr<ReadImage> busy_reader(const Leftover& leftover) const noexcept;
  void destroy(const Leftover& leftover) const noexcept;

  const vk::Gpu& gpu_;
  HandleMap<VkImage, std::shared_ptr<GameImage>> images_;
  HandleMap<VkImageView, VkImage> views_;
  std::map<uint64_t, std::shared_ptr<GameImage>> storage_;
  std::map<std::tuple<VkFormat, uint32_t, uint32_t>, std::weak_ptr<Shape>> shapes_;
  size_t sweep_shapes_at_ = 0;
  MemoryMap memory_;
  /// The images that the layer's frames may be reading in place.
  GameImages lent_;
  std::list<Leftover> leftovers_;
  std::condition_variable withdrawn_;
};

}  // namespace hdrlift::tracking
