#pragma once

#include <vulkan/vk_layer.h>

#include "layer/hooks/chain.hpp"

namespace hdrlift::layer {

/// Dispatchable objects begin with the loader's table, which a child shares with its instance or its device.
template <typename Handle>
const void* dispatch_key(Handle handle) {
  return *reinterpret_cast<const void* const*>(handle);
}

/// The loader's own member of a create info's chain. Unlike the game's, it is there to be written to.
template <typename LoaderInfo>
LoaderInfo* loader_info(const void* chain, VkStructureType type, VkLayerFunction function) {
  const auto* info = find_in_chain<LoaderInfo>(chain, type);
  while (info && info->function != function) info = find_in_chain<LoaderInfo>(info->pNext, type);
  return const_cast<LoaderInfo*>(info);
}

}  // namespace hdrlift::layer
