// Swapchains whose images are ordinary ones, and whose presents are copied out for the tests to look at.
#include <deque>

#include "core/gpu/memory.hpp"
#include "layer/hooks/extensions.hpp"
#include "layer/swapchain/formats.hpp"
#include "tests/harness/display/internal.hpp"

namespace hdrlift::test::display {
namespace {

struct Swapchain {
  const Device* device = nullptr;
  VkSwapchainCreateInfoKHR info{};
  size_t ordinal = 0;
  bool retired = false;
  std::vector<vk::BoundImage> images;
  std::deque<uint32_t> available;
  std::optional<VkHdrMetadataEXT> metadata;
};

std::map<VkSwapchainKHR, Swapchain> swapchains;

std::vector<VkStructureType> types_in(const void* chain) {
  std::vector<VkStructureType> types;
  for (const auto* member = static_cast<const VkBaseInStructure*>(chain); member; member = member->pNext) {
    types.push_back(member->sType);
  }
  return types;
}

void require(bool holds, const char* rule) {
  if (!holds) test_display().problems.emplace_back(rule);
}

VkResult CreateSwapchainKHR(VkDevice handle, const VkSwapchainCreateInfoKHR* info,
                            const VkAllocationCallbacks*, VkSwapchainKHR* result) {
  const std::lock_guard lock(state_mutex());
  TestDisplay& state = test_display();
  if (info->oldSwapchain)
    require(!std::exchange(swapchains.at(info->oldSwapchain).retired, true), "oldSwapchain is retired");
  require(std::any_of(state.formats.begin(), state.formats.end(),
                      [&](VkSurfaceFormatKHR format) {
                        return layer::same(format, {info->imageFormat, info->imageColorSpace});
                      }),
          "the format is not listed");
  require(!(info->imageUsage & ~state.usage), "the usage is not supported");
  for (const auto& [other_handle, other] : swapchains) {
    if (other.info.surface == info->surface && !other.retired) return VK_ERROR_NATIVE_WINDOW_IN_USE_KHR;
  }
  if (const VkResult fault = note_call("CreateSwapchainKHR")) return fault;
  if (state.refused_space == info->imageColorSpace) return VK_ERROR_INITIALIZATION_FAILED;

  // The lowest free number, so that handles come back as a driver's do.
  uintptr_t number = 1;
  while (swapchains.contains(reinterpret_cast<VkSwapchainKHR>(number << 4))) ++number;
  *result = reinterpret_cast<VkSwapchainKHR>(number << 4);
  Swapchain& swapchain =
      swapchains[*result] = {.device = &device_of(handle), .info = *info, .ordinal = state.swapchains.size()};
  VkImageCreateInfo image =
      vk::image_info(info->imageFormat, {info->imageExtent.width, info->imageExtent.height},
                     info->imageUsage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
  image.arrayLayers = info->imageArrayLayers;
  for (uint32_t index = 0; index < info->minImageCount + state.extra_images; ++index) {
    swapchain.images.emplace_back(*device_of(handle).gpu, image);
    swapchain.available.push_back(index);
  }
  state.swapchains.push_back({*info, types_in(info->pNext), *result});
  note_objects(1);
  return VK_SUCCESS;
}

void DestroySwapchainKHR(VkDevice device, VkSwapchainKHR handle, const VkAllocationCallbacks*) {
  if (!handle) return;
  device_of(device).wait_idle();
  const std::lock_guard lock(state_mutex());
  require(swapchains.erase(handle) == 1, "the swapchain does not exist");
  note_objects(-1);
}

VkResult GetSwapchainImagesKHR(VkDevice, VkSwapchainKHR handle, uint32_t* count, VkImage* images) {
  if (const VkResult fault = note_call("GetSwapchainImagesKHR")) return fault;
  const std::lock_guard lock(state_mutex());
  const auto& known = swapchains.at(handle).images;
  return layer::answer_enumeration(known.size(), count, images,
                                   [&](uint32_t index) { images[index] = known[index].image.get(); });
}

VkResult AcquireNextImageKHR(VkDevice device, VkSwapchainKHR handle, uint64_t, VkSemaphore semaphore,
                             VkFence fence, uint32_t* index) {
  const std::lock_guard lock(state_mutex());
  std::deque<uint32_t>& available = swapchains.at(handle).available;
  if (available.empty()) return VK_TIMEOUT;
  *index = available.front();
  available.pop_front();
  const VkSubmitInfo signal{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                            .signalSemaphoreCount = semaphore ? 1U : 0U,
                            .pSignalSemaphores = &semaphore};
  return device_of(device).submit(1, &signal, fence);
}

VkResult ReleaseSwapchainImagesEXT(VkDevice, const VkReleaseSwapchainImagesInfoEXT* info) {
  const std::lock_guard lock(state_mutex());
  std::deque<uint32_t>& available = swapchains.at(info->swapchain).available;
  available.insert(available.end(), info->pImageIndices, info->pImageIndices + info->imageIndexCount);
  return VK_SUCCESS;
}

void SetHdrMetadataEXT(VkDevice, uint32_t count, const VkSwapchainKHR* handles,
                       const VkHdrMetadataEXT* metadata) {
  note_call("SetHdrMetadataEXT", false);
  const std::lock_guard lock(state_mutex());
  for (uint32_t index = 0; index < count; ++index) swapchains.at(handles[index]).metadata = metadata[index];
}

std::vector<std::byte> read_back(Device& device, const Swapchain& swapchain, uint32_t index) {
  const VkFormat format = swapchain.info.imageFormat;
  const bool wide = format == VK_FORMAT_R16G16B16A16_SFLOAT || format == VK_FORMAT_R16G16B16A16_UNORM;
  const VkExtent2D size = swapchain.info.imageExtent;
  const size_t bytes = size_t{size.width} * size.height * (wide ? 8 : 4);
  const vk::BoundBuffer buffer(*device.gpu, bytes, VK_BUFFER_USAGE_TRANSFER_DST_BIT, vk::Traffic::download);
  const VkImage image = swapchain.images[index].image.get();
  const VkBufferImageCopy region{.imageSubresource = vk::kFirstLayer,
                                 .imageExtent = {size.width, size.height, 1}};
  vk::Commands commands(*device.gpu, 0);
  commands.begin();
  commands.transition(image, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, VK_IMAGE_LAYOUT_GENERAL, vk::kAnything,
                      vk::kTransfer);
  device.find<PFN_vkCmdCopyImageToBuffer>("vkCmdCopyImageToBuffer")(
      commands.get(), image, VK_IMAGE_LAYOUT_GENERAL, buffer.buffer.get(), 1, &region);
  commands.transition(image, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, vk::kTransfer,
                      vk::kAnything);
  commands.end();
  VkCommandBuffer recorded = commands.get();
  const VkSubmitInfo submit{
      .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &recorded};
  device.submit(1, &submit, {});
  device.wait_idle();
  return {buffer.data, buffer.data + bytes};
}

VkResult QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR* info) {
  if (const VkResult fault = note_call("QueuePresentKHR")) return fault;
  if (device_is_lost()) return VK_ERROR_DEVICE_LOST;
  Device& device = device_of(queue);
  const std::vector<VkPipelineStageFlags> stages(info->waitSemaphoreCount,
                                                 VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
  const VkSubmitInfo wait{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                          .waitSemaphoreCount = info->waitSemaphoreCount,
                          .pWaitSemaphores = info->pWaitSemaphores,
                          .pWaitDstStageMask = stages.data()};
  device.submit(1, &wait, {});

  const std::lock_guard lock(state_mutex());
  TestDisplay& state = test_display();
  const auto* ids = layer::find_in_chain<VkPresentIdKHR>(info->pNext, VK_STRUCTURE_TYPE_PRESENT_ID_KHR);
  const auto* fences = layer::find_in_chain<VkSwapchainPresentFenceInfoEXT>(
      info->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT);
  VkResult overall = VK_SUCCESS;
  for (uint32_t index = 0; index < info->swapchainCount; ++index) {
    Swapchain& swapchain = swapchains.at(info->pSwapchains[index]);
    swapchain.available.push_back(info->pImageIndices[index]);
    if (fences) device.submit(0, nullptr, fences->pFences[index]);
    if (state.keeps_frames) {
      state.frames.push_back({.swapchain = info->pSwapchains[index],
                              .format = {swapchain.info.imageFormat, swapchain.info.imageColorSpace},
                              .size = swapchain.info.imageExtent,
                              .texels = read_back(device, swapchain, info->pImageIndices[index]),
                              .metadata = swapchain.metadata,
                              .chain = types_in(info->pNext),
                              .present_id = ids ? ids->pPresentIds[index] : 0});
    }
    const VkResult result = state.present_results[swapchain.ordinal];
    if (info->pResults) info->pResults[index] = result;
    if (overall == VK_SUCCESS || result < 0) overall = result;
  }
  return overall;
}

}  // namespace

void drop_swapchains(const Device& device) {
  const std::lock_guard lock(state_mutex());
  note_objects(-static_cast<int>(
      std::erase_if(swapchains, [&](const auto& entry) { return entry.second.device == &device; })));
}

PFN_vkVoidFunction swapchain_function(const char* name) {
  HDRLIFT_OFFER(CreateSwapchainKHR)
  HDRLIFT_OFFER(DestroySwapchainKHR)
  HDRLIFT_OFFER(GetSwapchainImagesKHR)
  HDRLIFT_OFFER(AcquireNextImageKHR)
  HDRLIFT_OFFER(ReleaseSwapchainImagesEXT)
  HDRLIFT_OFFER(QueuePresentKHR)
  if (test_display().has_metadata) HDRLIFT_OFFER(SetHdrMetadataEXT)
  return nullptr;
}

}  // namespace hdrlift::test::display
