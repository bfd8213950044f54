#pragma once

#include "tests/tracking/probe/kernel.hpp"
#include "tests/tracking/recording.hpp"

/// The ways to write a texture that need objects of their own.
namespace hdrlift::test {

inline constexpr uint32_t kPaint[] = {
#include "spirv/test_paint.inc"
};

/// A compute pass that writes one texture.
class Painter {
 public:
  Painter(const vk::Gpu& gpu, const Texture& texture)
      : target_{0, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, {{}, texture.view.get(), kGeneral}},
        kernel_(gpu, kPaint, {&target_, 1}),
        set_(gpu, kernel_.set_layout.get(), {&target_, 1}) {}

  void paint(const Recorder& frame, int tag) const {
    kernel_.run(frame.buffer, set_.get(), 3, colour_of(frame.frame, tag));
  }

 private:
  vk::Descriptor target_;
  Kernel kernel_;
  vk::DescriptorSet set_;
};

/// A render pass of one attachment that it clears and leaves ready to sample, and its framebuffer.
class ClassicPass {
 public:
  ClassicPass(VkDevice device, const Texture& texture, bool imageless)
      : device_(device), view_(texture.view.get()), imageless_(imageless) {
    imageless ? describe_in_second_form() : describe();
    const VkFramebufferAttachmentImageInfo image{VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENT_IMAGE_INFO,
                                                 nullptr,
                                                 0,
                                                 texture.info.usage,
                                                 kSize.width,
                                                 kSize.height,
                                                 1,
                                                 1,
                                                 &kHalf};
    const VkFramebufferAttachmentsCreateInfo images{VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENTS_CREATE_INFO,
                                                    nullptr, 1, &image};
    VkFramebufferCreateInfo info{VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                 nullptr,
                                 0,
                                 pass_,
                                 1,
                                 &view_,
                                 kSize.width,
                                 kSize.height,
                                 1};
    if (imageless) {
      info.pNext = &images;
      info.flags = VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT;
      info.pAttachments = nullptr;
    }
    vk::check(vkCreateFramebuffer(device, &info, nullptr, &framebuffer_), "vkCreateFramebuffer");
  }
  ClassicPass(const ClassicPass&) = delete;
  ~ClassicPass() {
    vkDeviceWaitIdle(device_);
    vkDestroyFramebuffer(device_, framebuffer_, nullptr);
    vkDestroyRenderPass(device_, pass_, nullptr);
  }

  void draw(const Recorder& frame, int tag) const {
    const VkClearValue colour{colour_of(frame.frame, tag)};
    const VkRenderPassAttachmentBeginInfo views{VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO, nullptr,
                                                1, &view_};
    const VkRenderPassBeginInfo info{VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                     imageless_ ? &views : nullptr,
                                     pass_,
                                     framebuffer_,
                                     {{}, {kSize.width, kSize.height}},
                                     1,
                                     &colour};
    if (imageless_) {
      const VkSubpassBeginInfo first{VK_STRUCTURE_TYPE_SUBPASS_BEGIN_INFO};
      const VkSubpassEndInfo last{VK_STRUCTURE_TYPE_SUBPASS_END_INFO};
      vkCmdBeginRenderPass2(frame.buffer, &info, &first);
      vkCmdEndRenderPass2(frame.buffer, &last);
    } else {
      vkCmdBeginRenderPass(frame.buffer, &info, VK_SUBPASS_CONTENTS_INLINE);
      vkCmdEndRenderPass(frame.buffer);
    }
  }

 private:
  template <typename Attachment, typename Dependency>
  static void fill(Attachment& attachment, std::array<Dependency, 2>& dependencies) {
    attachment.format = kHalf;
    attachment.samples = VK_SAMPLE_COUNT_1_BIT;
    attachment.loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
    attachment.finalLayout = kSampled;
    dependencies[0].srcSubpass = dependencies[1].dstSubpass = VK_SUBPASS_EXTERNAL;
    dependencies[0].srcStageMask = dependencies[1].dstStageMask = scope_of(kSampled).stages;
    dependencies[0].dstStageMask = dependencies[1].srcStageMask = scope_of(kAttached).stages;
    dependencies[0].dstAccessMask = dependencies[1].srcAccessMask = scope_of(kAttached).access;
    dependencies[1].dstAccessMask = scope_of(kSampled).access;
  }

  void describe() {
    VkAttachmentDescription attachment{};
    std::array<VkSubpassDependency, 2> dependencies{};
    fill(attachment, dependencies);
    const VkAttachmentReference colour{0, kAttached};
    const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &colour};
    const VkRenderPassCreateInfo info{VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                      nullptr,
                                      0,
                                      1,
                                      &attachment,
                                      1,
                                      &subpass,
                                      2,
                                      dependencies.data()};
    vk::check(vkCreateRenderPass(device_, &info, nullptr, &pass_), "vkCreateRenderPass");
  }

  void describe_in_second_form() {
    VkAttachmentDescription2 attachment{VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2};
    std::array<VkSubpassDependency2, 2> dependencies{
        {{VK_STRUCTURE_TYPE_SUBPASS_DEPENDENCY_2}, {VK_STRUCTURE_TYPE_SUBPASS_DEPENDENCY_2}}};
    fill(attachment, dependencies);
    const VkAttachmentReference2 colour{VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, 0, kAttached};
    const VkSubpassDescription2 subpass{.sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2,
                                        .colorAttachmentCount = 1,
                                        .pColorAttachments = &colour};
    const VkRenderPassCreateInfo2 info{VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2,
                                       nullptr,
                                       0,
                                       1,
                                       &attachment,
                                       1,
                                       &subpass,
                                       2,
                                       dependencies.data()};
    vk::check(vkCreateRenderPass2(device_, &info, nullptr, &pass_), "vkCreateRenderPass2");
  }

  VkDevice device_;
  VkImageView view_;
  bool imageless_;
  VkRenderPass pass_{};
  VkFramebuffer framebuffer_{};
};

}  // namespace hdrlift::test
