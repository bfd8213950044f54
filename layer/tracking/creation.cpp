#include "layer/tracking/creation.hpp"

#include "core/gpu/scene_formats.hpp"
#include "layer/hooks/chain.hpp"

namespace hdrlift::tracking {
namespace {

/// Smaller images hold exposure, tables or the last steps of bloom.
constexpr uint32_t kSmallestSide = 16;

const VkImageFormatListCreateInfo* format_list(const VkImageCreateInfo& info) {
  return layer::find_in_chain<VkImageFormatListCreateInfo>(info.pNext,
                                                           VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO);
}

const char* lasting_obstacle(const VkImageCreateInfo& info) {
  const auto* external = layer::find_in_chain<VkExternalMemoryImageCreateInfo>(
      info.pNext, VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO);
  if ((external && external->handleTypes) ||
      layer::find_in_chain<VkBaseInStructure>(info.pNext,
                                              VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO_NV))
    return "it is shared with another program";
  if (info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) return "it is sparse";
  if (info.flags & VK_IMAGE_CREATE_PROTECTED_BIT) return "it is protected";
  if (info.usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT) return "it exists only inside a render pass";
  constexpr VkImageCreateFlags kHarmless = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT |
                                           VK_IMAGE_CREATE_EXTENDED_USAGE_BIT | VK_IMAGE_CREATE_ALIAS_BIT |
                                           VK_IMAGE_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_EXT |
                                           VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT;
  if (info.flags & ~kHarmless) return "it was made with a flag that hdrlift does not know";

  const VkImageFormatListCreateInfo* list = format_list(info);
  if (is_typeless(info.format, info.flags)) {
    // A resolve would take its bits for integers.
    if (info.samples != VK_SAMPLE_COUNT_1_BIT)
      return "it is multisampled, and has no float format of its own";
  } else if (list && list->viewFormatCount > 0 &&
             std::count(list->pViewFormats, list->pViewFormats + list->viewFormatCount, info.format) == 0) {
    return "it allows no view of its own format";
  }
  return nullptr;
}

}  // namespace

bool is_typeless(VkFormat format, VkImageCreateFlags flags) {
  if (!(flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT)) return false;
  return (format >= VK_FORMAT_R16G16B16A16_UNORM && format <= VK_FORMAT_R16G16B16A16_SINT) ||
         format == VK_FORMAT_R32G32B32A32_UINT || format == VK_FORMAT_R32G32B32A32_SINT ||
         format == VK_FORMAT_R32_UINT;
}

std::shared_ptr<GameImage> describe_image(const VkImageCreateInfo& info) {
  if (info.imageType != VK_IMAGE_TYPE_2D || info.tiling != VK_IMAGE_TILING_OPTIMAL ||
      (info.flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) ||
      std::min(info.extent.width, info.extent.height) < kSmallestSide ||
      !(find_scene_format(info.format) || is_typeless(info.format, info.flags))) {
    return nullptr;
  }
  auto image = std::make_shared<GameImage>();
  image->serial = next_serial();
  image->format = info.format;
  image->size = {info.extent.width, info.extent.height};
  image->samples = info.samples;
  image->flags = info.flags;
  image->usage = info.usage;
  image->obstacle = lasting_obstacle(info);
  return image;
}

void make_copy_source(const vk::Gpu& gpu, const VkImageCreateInfo& info,
                      const VkAllocationCallbacks* allocator, GameImage& image) noexcept {
  const VkImageFormatListCreateInfo* list = format_list(info);
  const bool plain_chain = !info.pNext || (info.pNext == list && !list->pNext);
  // Images that alias by their flag must be made alike, and this could change one and not the other.
  if (image.obstacle || !plain_chain || (info.flags & VK_IMAGE_CREATE_ALIAS_BIT) ||
      image.has(VK_IMAGE_USAGE_TRANSFER_SRC_BIT) ||
      !image.has(VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_STORAGE_BIT)) {
    return;
  }
  VkImageCreateInfo wider = info;
  wider.usage |= VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
  VkImageFormatProperties limits{};
  VkImage made{};
  if (gpu.GetPhysicalDeviceImageFormatProperties(gpu.physical, wider.format, wider.imageType, wider.tiling,
                                                 wider.usage, wider.flags, &limits) != VK_SUCCESS ||
      wider.extent.width > limits.maxExtent.width || wider.extent.height > limits.maxExtent.height ||
      wider.mipLevels > limits.maxMipLevels || wider.arrayLayers > limits.maxArrayLayers ||
      !(wider.samples & limits.sampleCounts) ||
      gpu.CreateImage(gpu.device, &wider, allocator, &made) != VK_SUCCESS) {
    return;
  }

  // The game may have asked for the requirements of its own create info, with no image.
  VkMemoryRequirements told{};
  VkMemoryRequirements needed{};
  gpu.GetImageMemoryRequirements(gpu.device, image.handle, &told);
  gpu.GetImageMemoryRequirements(gpu.device, made, &needed);
  if (needed.size == told.size && needed.alignment == told.alignment &&
      needed.memoryTypeBits == told.memoryTypeBits) {
    std::swap(image.handle, made);
    image.usage = wider.usage;
  }
  gpu.DestroyImage(gpu.device, made, allocator);
}

}  // namespace hdrlift::tracking
