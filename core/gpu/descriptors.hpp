#pragma once

#include <span>

#include "core/gpu/gpu.hpp"

namespace hdrlift::vk {

/// One binding of a set, for the compute stage. Its type says which of the two infos counts.
struct Descriptor {
  uint32_t binding = 0;
  VkDescriptorType type{};
  VkDescriptorImageInfo image{};
  VkDescriptorBufferInfo buffer{};
};

/// Looks only at each binding and type. Layouts that are made from equal lists are compatible.
DescriptorSetLayout make_set_layout(const Gpu& gpu, std::span<const Descriptor> descriptors);

/// A descriptor set that never changes, in a pool of its own. Without descriptors it is null.
class DescriptorSet {
 public:
  DescriptorSet() = default;
  DescriptorSet(const Gpu& gpu, VkDescriptorSetLayout layout, std::span<const Descriptor> descriptors);

  VkDescriptorSet get() const { return set_; }

 private:
  DescriptorPool pool_;
  VkDescriptorSet set_{};
};

}  // namespace hdrlift::vk
