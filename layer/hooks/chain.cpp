#include "layer/hooks/chain.hpp"

#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <span>

namespace hdrlift::layer {
namespace {

size_t known_size(VkStructureType type) {
  switch (type) {
    case VK_STRUCTURE_TYPE_PRESENT_ID_KHR: return sizeof(VkPresentIdKHR);
    case VK_STRUCTURE_TYPE_PRESENT_TIMES_INFO_GOOGLE: return sizeof(VkPresentTimesInfoGOOGLE);
    case VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT: return sizeof(VkSwapchainPresentFenceInfoEXT);
    case VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT: return sizeof(VkSwapchainPresentModeInfoEXT);
    case VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT:
      return sizeof(VkSwapchainPresentModesCreateInfoEXT);
    case VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT:
      return sizeof(VkSwapchainPresentScalingCreateInfoEXT);
    default: return 0;
  }
}

bool copy_struct(const VkBaseInStructure* from, std::span<std::byte> to) {
  if (const size_t size = known_size(from->sType)) {
    std::memcpy(to.data(), from, size);
    return true;
  }
  // A struct does not state its size, so this takes more than any has. The kernel stops at the first page
  // that is not there, where a plain copy would crash.
  constexpr uintptr_t kSmallestPage = 4096;
  const auto address = reinterpret_cast<uintptr_t>(from);
  const size_t in_page = std::min<size_t>(to.size(), kSmallestPage - address % kSmallestPage);
  const iovec local{to.data(), to.size()};
  const std::array<iovec, 2> remote{{{reinterpret_cast<void*>(address), in_page},
                                     {reinterpret_cast<void*>(address + in_page), to.size() - in_page}}};
  return process_vm_readv(getpid(), &local, 1, remote.data(), remote.size(), 0) > 0;
}

}  // namespace

ChainWithout::ChainWithout(const void* chain, VkStructureType dropped) noexcept : head_(chain) {
  const auto* const unwanted = find_in_chain<VkBaseInStructure>(chain, dropped);
  if (unwanted) {
    size_t count = 0;
    for (const auto* member = static_cast<const VkBaseInStructure*>(chain); member != unwanted;
         member = member->pNext) {
      if (count == copies_.size() || !copy_struct(member, copies_[count].bytes)) return;
      ++count;
    }
    head_ = unwanted->pNext;
    while (count > 0) {
      std::byte* copy = copies_[--count].bytes.data();
      std::memcpy(copy + offsetof(VkBaseInStructure, pNext), &head_, sizeof head_);
      head_ = copy;
    }
  }
  complete_ = true;
}

}  // namespace hdrlift::layer
