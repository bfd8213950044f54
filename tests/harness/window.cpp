#include "tests/harness/window.hpp"

#include "tools/gpu/texels.hpp"

namespace hdrlift::test {
namespace {

constexpr VkSemaphoreCreateInfo kSemaphore{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};

}  // namespace

Window::Window(Game& game, VkSurfaceKHR surface) : queue(&game.queue()), game_(game) {
  const VkHeadlessSurfaceCreateInfoEXT headless{.sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
  if (!surface)
    vk::check(vkCreateHeadlessSurfaceEXT(game.instance(), &headless, nullptr, &surface),
              "vkCreateHeadlessSurfaceEXT");
  info.surface = surface;
}

Window::~Window() {
  destroy();
  vkDestroySurfaceKHR(game_.instance(), info.surface, nullptr);
}

VkResult Window::create() {
  info.oldSwapchain = swapchain;
  VkSwapchainKHR made{};
  const VkResult result = vkCreateSwapchainKHR(game_.device(), &info, nullptr, &made);
  destroy();
  if (result != VK_SUCCESS) return result;
  swapchain = made;
  const auto own = game_.options.own_calls();
  images = vk::enumerate<VkImage>("vkGetSwapchainImagesKHR", [&](auto... list) {
    return vkGetSwapchainImagesKHR(game_.device(), made, list...);
  });
  spare_ = vk::make(game_.gpu(), kSemaphore);
  while (slots_.size() < images.size())
    slots_.push_back({vk::make(game_.gpu(), kSemaphore), vk::make(game_.gpu(), kSemaphore)});
  return result;
}

void Window::destroy() {
  if (!swapchain) return;
  {
    const auto own = game_.options.own_calls();
    vkQueueWaitIdle(queue->get());
    for (const Slot& slot : slots_) {
      if (slot.running) slot.running->wait();
    }
  }
  vkDestroySwapchainKHR(game_.device(), std::exchange(swapchain, {}), nullptr);
  slots_.clear();
  spare_ = {};
}

uint32_t Window::acquire() {
  const auto own = game_.options.own_calls();
  uint32_t index = 0;
  const VkResult result =
      vkAcquireNextImageKHR(game_.device(), swapchain, UINT64_MAX, spare_.get(), {}, &index);
  if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) throw vk::Failure("vkAcquireNextImageKHR", result);
  Slot& slot = slots_[index];
  if (slot.running) std::exchange(slot.running, nullptr)->wait();
  std::swap(spare_, slot.acquired);
  return index;
}

/// From `picture` to the image, or from the image to the staging buffer.
VkCommandBuffer Window::record_copy(uint32_t index, const Image* picture) {
  Slot& slot = slots_[index];
  const VkExtent2D size = info.imageExtent;
  const size_t bytes = texel_bytes(info.imageFormat) * size.width * size.height;
  if (!slot.staging.data) {
    slot.staging = {game_.gpu(), bytes, VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT,
                    vk::Traffic::download};
  }
  vk::Commands& commands = slot.commands.emplace(game_.gpu(), queue->family());
  const VkBufferImageCopy region{.imageSubresource = vk::kFirstLayer,
                                 .imageExtent = {size.width, size.height, 1}};
  commands.begin();
  commands.transition(images[index], picture ? VK_IMAGE_LAYOUT_UNDEFINED : VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
                      VK_IMAGE_LAYOUT_GENERAL, vk::kAnything, vk::kTransfer);
  if (picture) {
    if (picture->size != Extent{size.width, size.height})
      throw Error("the picture does not have the window's size");
    pack_texels(*picture, info.imageFormat, slot.staging.data);
    if (edit_texels) edit_texels({slot.staging.data, bytes});
    vkCmdCopyBufferToImage(commands.get(), slot.staging.buffer.get(), images[index], VK_IMAGE_LAYOUT_GENERAL,
                           1, &region);
  } else {
    vkCmdCopyImageToBuffer(commands.get(), images[index], VK_IMAGE_LAYOUT_GENERAL, slot.staging.buffer.get(),
                           1, &region);
    commands.barrier(vk::kTransfer, vk::kHost);
  }
  commands.transition(images[index], VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, vk::kTransfer,
                      {VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, 0});
  commands.end();
  return commands.get();
}

void Window::draw(uint32_t index, const Image* picture, bool signal) {
  const auto own = game_.options.own_calls();
  submit(index, picture ? record_copy(index, picture) : nullptr, signal);
}

std::shared_ptr<const vk::Completion> Window::submit(uint32_t index, VkCommandBuffer commands, bool signal) {
  Slot& slot = slots_[index];
  const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  return slot.running = queue->submit({.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                       .waitSemaphoreCount = 1,
                                       .pWaitSemaphores = slot.acquired.address(),
                                       .pWaitDstStageMask = &stage,
                                       .commandBufferCount = commands ? 1U : 0U,
                                       .pCommandBuffers = &commands,
                                       .signalSemaphoreCount = signal,
                                       .pSignalSemaphores = slot.drawn.address()});
}

void Window::set_metadata(float max_nits) const {
  const VkHdrMetadataEXT metadata{VK_STRUCTURE_TYPE_HDR_METADATA_EXT,
                                  nullptr,
                                  {0.708F, 0.292F},
                                  {0.170F, 0.797F},
                                  {0.131F, 0.046F},
                                  {0.3127F, 0.3290F},
                                  max_nits,
                                  0.005F,
                                  max_nits,
                                  max_nits / 4};
  game_.find<PFN_vkSetHdrMetadataEXT>("vkSetHdrMetadataEXT")(game_.device(), 1, &swapchain, &metadata);
}

VkResult Window::present(uint32_t index, const void* chain, bool wait) {
  const VkPresentInfoKHR present{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                 .pNext = chain,
                                 .waitSemaphoreCount = wait,
                                 .pWaitSemaphores = slots_[index].drawn.address(),
                                 .swapchainCount = 1,
                                 .pSwapchains = &swapchain,
                                 .pImageIndices = &index};
  return vkQueuePresentKHR(queue->get(), &present);
}

VkResult Window::show(const Image& picture) {
  const uint32_t index = acquire();
  draw(index, &picture);
  return present(index);
}

Image Window::read(uint32_t index) {
  const auto own = game_.options.own_calls();
  submit(index, record_copy(index, nullptr))->wait();
  return unpack_texels(slots_[index].staging.data, info.imageFormat,
                       {info.imageExtent.width, info.imageExtent.height});
}

}  // namespace hdrlift::test
