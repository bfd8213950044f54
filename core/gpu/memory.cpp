#include "core/gpu/memory.hpp"

namespace hdrlift::vk {
namespace {

/// Takes the first type with `wanted`, and then any with `needed`, so that a full heap is not the end.
Memory allocate(const Gpu& gpu, const VkMemoryRequirements& requirements, VkMemoryPropertyFlags needed,
                VkMemoryPropertyFlags wanted) {
  constexpr VkMemoryPropertyFlags kNeedsFeature = VK_MEMORY_PROPERTY_PROTECTED_BIT |
                                                  VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT |
                                                  VK_MEMORY_PROPERTY_DEVICE_COHERENT_BIT_AMD;
  VkResult result = VK_ERROR_OUT_OF_DEVICE_MEMORY;
  uint32_t untried = requirements.memoryTypeBits;
  for (const VkMemoryPropertyFlags flags : {needed | wanted, needed}) {
    for (uint32_t index = 0; index < gpu.memory.memoryTypeCount; ++index) {
      const VkMemoryPropertyFlags has = gpu.memory.memoryTypes[index].propertyFlags;
      if (!(untried >> index & 1) || (has & flags) != flags || (has & kNeedsFeature)) continue;
      untried &= ~(1U << index);
      const VkMemoryAllocateInfo info{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                      .allocationSize = requirements.size,
                                      .memoryTypeIndex = index};
      VkDeviceMemory memory{};
      result = gpu.AllocateMemory(gpu.device, &info, nullptr, &memory);
      if (result == VK_SUCCESS) return {gpu, memory};
    }
  }
  throw Failure("vkAllocateMemory", result);
}

}  // namespace

BoundImage::BoundImage(const Gpu& gpu, const VkImageCreateInfo& info) : image(make(gpu, info)) {
  VkMemoryRequirements requirements{};
  gpu.GetImageMemoryRequirements(gpu.device, image.get(), &requirements);
  bytes = requirements.size;
  memory = allocate(gpu, requirements, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
  check(gpu.BindImageMemory(gpu.device, image.get(), memory.get(), 0), "vkBindImageMemory");
}

BoundBuffer::BoundBuffer(const Gpu& gpu, VkDeviceSize size, VkBufferUsageFlags usage, Traffic traffic)
    : buffer(make(gpu, VkBufferCreateInfo{
                           .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size, .usage = usage})) {
  VkMemoryRequirements requirements{};
  gpu.GetBufferMemoryRequirements(gpu.device, buffer.get(), &requirements);
  bytes = requirements.size;
  const bool mapped = traffic != Traffic::device_only;
  memory = allocate(gpu, requirements,
                    mapped ? VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT : 0,
                    traffic == Traffic::download ? VK_MEMORY_PROPERTY_HOST_CACHED_BIT
                                                 : VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
  check(gpu.BindBufferMemory(gpu.device, buffer.get(), memory.get(), 0), "vkBindBufferMemory");
  if (!mapped) return;
  void* address = nullptr;
  check(gpu.MapMemory(gpu.device, memory.get(), 0, VK_WHOLE_SIZE, 0, &address), "vkMapMemory");
  data = static_cast<std::byte*>(address);
}

VkImageCreateInfo image_info(VkFormat format, Extent size, VkImageUsageFlags usage, uint32_t depth) {
  return {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
          .imageType = depth > 1 ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
          .format = format,
          .extent = {size.width, size.height, depth},
          .mipLevels = 1,
          .arrayLayers = 1,
          .samples = VK_SAMPLE_COUNT_1_BIT,
          .usage = usage};
}

ImageView make_view(const Gpu& gpu, VkImage image, VkFormat format, VkImageViewType type, const void* next) {
  return make(gpu, VkImageViewCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                         .pNext = next,
                                         .image = image,
                                         .viewType = type,
                                         .format = format,
                                         .subresourceRange = kWholeImage});
}

}  // namespace hdrlift::vk
