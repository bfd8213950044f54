#pragma once

#include "core/gpu/commands.hpp"
#include "core/image/image.hpp"

namespace hdrlift::layer {

/// Makes a real swapchain image black and ready to present, when it has never held a frame and now cannot get
/// one. It must outlive the commands.
class Blanking {
 public:
  /// `commands` are for a graphics queue. Throws Error, and has then recorded nothing.
  Blanking(const vk::Commands& commands, VkImage image, VkFormat format, Extent size);

 private:
  vk::ImageView view_;
  vk::RenderPass pass_;
  vk::Framebuffer framebuffer_;
};

}  // namespace hdrlift::layer
