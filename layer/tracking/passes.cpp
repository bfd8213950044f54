#include "layer/tracking/passes.hpp"

namespace hdrlift::tracking {
namespace {

/// The effects on an attachment that the pass draws to.
uint8_t drawing_effects(bool loaded, bool stored) {
  return stored ? Step::writes | (loaded ? 0 : Step::discards) : Step::discards;
}

template <typename Info>
Attachments describe_pass(const Info& info) {
  const std::span described(info.pAttachments, info.attachmentCount);
  const auto is_loaded = [](const auto& attachment) {
    return attachment.initialLayout != VK_IMAGE_LAYOUT_UNDEFINED &&
           attachment.loadOp == VK_ATTACHMENT_LOAD_OP_LOAD;
  };
  Attachments attachments;
  for (const auto& attachment : described) {
    const bool kept = is_loaded(attachment) && attachment.storeOp != VK_ATTACHMENT_STORE_OP_DONT_CARE;
    attachments.push_back({.final_layout = attachment.finalLayout,
                           .effects = kept ? Step::reads : Step::discards,
                           .cleared = attachment.loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR});
  }

  const auto draw_to = [&](uint32_t index, WriteKind kind) {
    if (index == VK_ATTACHMENT_UNUSED) return;
    Attachment& attachment = attachments[index];
    attachment.kind = kind;
    attachment.effects = drawing_effects(is_loaded(described[index]) && kind != WriteKind::resolve,
                                         described[index].storeOp == VK_ATTACHMENT_STORE_OP_STORE);
    if (is_for_reading(attachment.final_layout)) attachment.effects |= Step::reads;
  };
  for (const auto& subpass : std::span(info.pSubpasses, info.subpassCount)) {
    const auto* depth = subpass.pDepthStencilAttachment;
    const bool has_depth = depth && depth->attachment != VK_ATTACHMENT_UNUSED;
    for (uint32_t index = 0; index < subpass.colorAttachmentCount; ++index) {
      draw_to(subpass.pColorAttachments[index].attachment,
              has_depth ? WriteKind::pass_with_depth : WriteKind::pass);
      if (subpass.pResolveAttachments)
        draw_to(subpass.pResolveAttachments[index].attachment, WriteKind::resolve);
    }
  }
  return attachments;
}

}  // namespace

Attachments attachments_of(const VkRenderPassCreateInfo& info) {
  return describe_pass(info);
}

Attachments attachments_of(const VkRenderPassCreateInfo2& info) {
  return describe_pass(info);
}

void add_attachments(const VkRenderingInfo& info, Attachments& attachments) {
  // The parts of a suspended pass load only at its start, and store and resolve only at its end.
  const bool resumes = info.flags & VK_RENDERING_RESUMING_BIT;
  const bool suspends = info.flags & VK_RENDERING_SUSPENDING_BIT;
  const bool has_depth = info.pDepthAttachment && info.pDepthAttachment->imageView;
  for (const VkRenderingAttachmentInfo& colour :
       std::span(info.pColorAttachments, info.colorAttachmentCount)) {
    if (!colour.imageView) continue;
    attachments.push_back(
        {.view = colour.imageView,
         .final_layout = colour.imageLayout,
         .effects = drawing_effects(resumes || colour.loadOp == VK_ATTACHMENT_LOAD_OP_LOAD,
                                    suspends || colour.storeOp == VK_ATTACHMENT_STORE_OP_STORE),
         .kind = has_depth ? WriteKind::pass_with_depth : WriteKind::pass,
         .cleared = !resumes && colour.loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR});
    if (suspends || colour.resolveMode == VK_RESOLVE_MODE_NONE || !colour.resolveImageView) continue;
    attachments.push_back({.view = colour.resolveImageView,
                           .final_layout = colour.resolveImageLayout,
                           .effects = drawing_effects(false, true),
                           .kind = WriteKind::resolve});
  }
}

}  // namespace hdrlift::tracking
