#pragma once

#include <map>
#include <unordered_map>

#include "layer/tracking/image.hpp"

namespace hdrlift::tracking {

using GameImages = std::vector<std::shared_ptr<GameImage>>;

struct Placement {
  VkDeviceMemory memory{};
  VkDeviceSize offset = 0;
  VkDeviceSize size = 0;
};

/// What lies where in the game's memory. It marks the followed images that share bytes with anything else,
/// and each `bind` returns the older ones that it has just marked. The tracker's mutex guards it.
class MemoryMap {
 public:
  void add(VkDeviceMemory memory, VkDeviceSize size);
  /// The followed images that were in it are gone.
  void remove(VkDeviceMemory memory) noexcept;

  /// `followed` is null for any other image.
  GameImages bind_image(VkImage image, const Placement& placement, std::shared_ptr<GameImage> followed);
  GameImages bind_buffer(VkBuffer buffer, const Placement& placement);
  /// Sparse resources come and go at any offset, so all of the memory counts as shared.
  GameImages bind_sparse(VkDeviceMemory memory);
  void unbind_image(VkImage image) noexcept { unbind(images_, image); }
  void unbind_buffer(VkBuffer buffer) noexcept { unbind(buffers_, buffer); }

 private:
  struct Range {
    VkDeviceSize end = 0;
    std::shared_ptr<GameImage> image;
  };
  struct Ranges {
    /// Calls `visit` with each range that has a byte in [begin, end), for as long as it returns true.
    template <typename Visit>
    void overlapping(VkDeviceSize begin, VkDeviceSize end, Visit visit) const;

    std::multimap<VkDeviceSize, Range> by_begin;
    VkDeviceSize longest = 0;
  };
  struct Allocation {
    VkDeviceSize size = 0;
    bool has_sparse = false;
    Ranges followed, spanning_buffers, others;
  };
  struct Binding {
    /// A game may free memory before it destroys what was in it.
    std::shared_ptr<Allocation> allocation;
    Ranges* ranges = nullptr;
    std::multimap<VkDeviceSize, Range>::iterator range;
  };

  template <typename Handle>
  GameImages bind(std::unordered_map<Handle, Binding>& bindings, Handle handle, const Placement& placement,
                  std::shared_ptr<GameImage> followed, bool is_buffer);
  template <typename Handle>
  static void unbind(std::unordered_map<Handle, Binding>& bindings, Handle handle) noexcept {
    const auto node = bindings.extract(handle);
    if (node) node.mapped().ranges->by_begin.erase(node.mapped().range);
  }

  std::unordered_map<VkDeviceMemory, std::shared_ptr<Allocation>> allocations_;
  std::unordered_map<VkImage, Binding> images_;
  std::unordered_map<VkBuffer, Binding> buffers_;
};

}  // namespace hdrlift::tracking
