#pragma once

#include <span>

#include "core/gpu/memory.hpp"
#include "tests/harness/game.hpp"

namespace hdrlift::test {

/// A surface and its swapchain, used as a careful game would use them. One thread at a time may call it.
class Window {
 public:
  /// Takes over `surface`, or makes a headless one.
  explicit Window(Game& game, VkSurfaceKHR surface = {});
  Window(const Window&) = delete;
  ~Window();

  /// Makes a swapchain from `info`, in place of the one before, which is destroyed whatever the result.
  VkResult create();
  void destroy();

  /// Returns the image's index. Throws vk::Failure.
  uint32_t acquire();
  /// Fills an acquired image with the signal in `picture`, or leaves it as it is when that is null, and
  /// signals `drawn(index)` unless `signal` is false.
  void draw(uint32_t index, const Image* picture, bool signal = true);
  /// Submits the game's own commands for an acquired image, in the same way.
  std::shared_ptr<const vk::Completion> submit(uint32_t index, VkCommandBuffer commands, bool signal = true);
  VkSemaphore drawn(uint32_t index) const { return slots_[index].drawn.get(); }
  VkResult present(uint32_t index, const void* chain = nullptr, bool wait = true);
  /// Says that the content is BT.2020, and goes up to `max_nits`.
  void set_metadata(float max_nits) const;
  /// Acquires, draws and presents.
  VkResult show(const Image& picture);
  /// What an acquired image holds.
  Image read(uint32_t index);

  VkSwapchainCreateInfoKHR info{
      .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
      .minImageCount = 3,
      .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
      .imageExtent = {256, 17},
      .imageArrayLayers = 1,
      .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
      .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
      .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
      .presentMode = VK_PRESENT_MODE_FIFO_KHR,
      .clipped = VK_TRUE};
  /// Draws and presents.
  vk::Queue* queue;
  VkSwapchainKHR swapchain{};
  std::vector<VkImage> images;
  /// Changes the bytes of each picture before they are drawn.
  std::function<void(std::span<std::byte>)> edit_texels;

 private:
  struct Slot {
    vk::Semaphore acquired, drawn;
    vk::BoundBuffer staging;
    std::optional<vk::Commands> commands;
    std::shared_ptr<const vk::Completion> running;
  };

  VkCommandBuffer record_copy(uint32_t index, const Image* picture);

  Game& game_;
  vk::Semaphore spare_;
  std::vector<Slot> slots_;
};

}  // namespace hdrlift::test
