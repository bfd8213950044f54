#include "core/gpu/descriptors.hpp"

namespace hdrlift::vk {

DescriptorSetLayout make_set_layout(const Gpu& gpu, std::span<const Descriptor> descriptors) {
  std::vector<VkDescriptorSetLayoutBinding> bindings;
  for (const Descriptor& descriptor : descriptors) {
    bindings.push_back({descriptor.binding, descriptor.type, 1, VK_SHADER_STAGE_COMPUTE_BIT, nullptr});
  }
  return make(gpu,
              VkDescriptorSetLayoutCreateInfo{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                              .bindingCount = static_cast<uint32_t>(bindings.size()),
                                              .pBindings = bindings.data()});
}

DescriptorSet::DescriptorSet(const Gpu& gpu, VkDescriptorSetLayout layout,
                             std::span<const Descriptor> descriptors) {
  if (descriptors.empty()) return;
  const auto count = static_cast<uint32_t>(descriptors.size());
  std::vector<VkDescriptorPoolSize> sizes;
  for (const Descriptor& descriptor : descriptors) sizes.push_back({descriptor.type, 1});
  pool_ = make(gpu, VkDescriptorPoolCreateInfo{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                               .maxSets = 1,
                                               .poolSizeCount = count,
                                               .pPoolSizes = sizes.data()});
  const VkDescriptorSetAllocateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                         .descriptorPool = pool_.get(),
                                         .descriptorSetCount = 1,
                                         .pSetLayouts = &layout};
  check(gpu.AllocateDescriptorSets(gpu.device, &info, &set_), "vkAllocateDescriptorSets");

  std::vector<VkWriteDescriptorSet> writes;
  for (const Descriptor& descriptor : descriptors) {
    const bool is_buffer = descriptor.buffer.buffer != VkBuffer{};
    writes.push_back({.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                      .dstSet = set_,
                      .dstBinding = descriptor.binding,
                      .descriptorCount = 1,
                      .descriptorType = descriptor.type,
                      .pImageInfo = is_buffer ? nullptr : &descriptor.image,
                      .pBufferInfo = is_buffer ? &descriptor.buffer : nullptr});
  }
  gpu.UpdateDescriptorSets(gpu.device, count, writes.data(), 0, nullptr);
}

}  // namespace hdrlift::vk
