#include "layer/swapchain/blanking.hpp"

#include "core/gpu/memory.hpp"

namespace hdrlift::layer {

// A pass does it, because being an attachment is the one usage that every swapchain image has.
Blanking::Blanking(const vk::Commands& commands, VkImage image, VkFormat format, Extent size)
    : view_(vk::make_view(commands.gpu(), image, format)) {
  const vk::Gpu& gpu = commands.gpu();
  constexpr VkImageLayout kAttached = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
  const VkAttachmentDescription attachment{.format = format,
                                           .samples = VK_SAMPLE_COUNT_1_BIT,
                                           .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                           .initialLayout = kAttached,
                                           .finalLayout = kAttached};
  const VkAttachmentReference colour{0, kAttached};
  const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &colour};
  pass_ = vk::make(gpu, VkRenderPassCreateInfo{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                               .attachmentCount = 1,
                                               .pAttachments = &attachment,
                                               .subpassCount = 1,
                                               .pSubpasses = &subpass});
  framebuffer_ = vk::make(gpu, VkFramebufferCreateInfo{.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                                       .renderPass = pass_.get(),
                                                       .attachmentCount = 1,
                                                       .pAttachments = view_.address(),
                                                       .width = size.width,
                                                       .height = size.height,
                                                       .layers = 1});

  const VkClearValue black{.color = {.float32 = {0, 0, 0, 1}}};
  const VkRenderPassBeginInfo begin{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                    .renderPass = pass_.get(),
                                    .framebuffer = framebuffer_.get(),
                                    .renderArea = {{}, {size.width, size.height}},
                                    .clearValueCount = 1,
                                    .pClearValues = &black};
  commands.transition(image, VK_IMAGE_LAYOUT_UNDEFINED, kAttached, vk::kAnything, vk::kAnything);
  gpu.CmdBeginRenderPass(commands.get(), &begin, VK_SUBPASS_CONTENTS_INLINE);
  gpu.CmdEndRenderPass(commands.get());
  commands.transition(image, kAttached, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, vk::kAnything, vk::kAnything);
}

}  // namespace hdrlift::layer
