#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstddef>

namespace hdrlift::layer {

/// The first member of a pNext chain that has `type`, or null.
template <typename Struct>
const Struct* find_in_chain(const void* chain, VkStructureType type) {
  const auto* member = static_cast<const VkBaseInStructure*>(chain);
  while (member && member->sType != type) member = member->pNext;
  return reinterpret_cast<const Struct*>(member);
}

/// A caller's pNext chain with one member left out. The caller's structs may not be written to, so those in
/// front of that member are copied here. It never allocates.
class ChainWithout {
 public:
  ChainWithout(const void* chain, VkStructureType dropped) noexcept;
  ChainWithout(const ChainWithout&) = delete;

  /// False when the member could not be left out. `get` is then the caller's chain.
  bool complete() const { return complete_; }
  const void* get() const { return head_; }

 private:
  /// Room for any struct that extends a swapchain, a present or an image.
  struct alignas(std::max_align_t) Copy {
    std::array<std::byte, 256> bytes;
  };

  std::array<Copy, 12> copies_;
  const void* head_;
  bool complete_ = false;
};

}  // namespace hdrlift::layer
