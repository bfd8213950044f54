#pragma once

#include <cstring>

#include "core/base/log.hpp"
#include "core/gpu/gpu.hpp"

/// What every file of hooks needs at the C boundary.
namespace hdrlift::layer {

using Allocator = const VkAllocationCallbacks*;

/// Every function that returns a result may report a lack of memory.
template <typename Body>
VkResult guarded(Body body) noexcept {
  try {
    return body();
  } catch (const vk::Failure& failure) {
    return failure.result();
  } catch (const std::exception& failure) {
    log::error("{}", failure.what());
    return VK_ERROR_OUT_OF_HOST_MEMORY;
  }
}

}  // namespace hdrlift::layer

/// In a look-up function whose argument is `name`.
#define HDRLIFT_HOOK_AS(function, hook) \
  if (std::strcmp(name, "vk" #function) == 0) return reinterpret_cast<PFN_vkVoidFunction>(hook);
#define HDRLIFT_HOOK(function) HDRLIFT_HOOK_AS(function, function)
