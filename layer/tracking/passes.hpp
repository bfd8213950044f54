#pragma once

#include <vector>

#include "layer/tracking/step.hpp"

/// What a render pass does to its attachments, in one form for all three ways to describe it.
namespace hdrlift::tracking {

struct Attachment {
  /// Null in a render pass object, which gets its views when it begins.
  VkImageView view{};
  VkImageLayout final_layout{};
  /// Step::Effect bits.
  uint8_t effects = 0;
  WriteKind kind = WriteKind::pass;
  bool cleared = false;
};

using Attachments = std::vector<Attachment>;

Attachments attachments_of(const VkRenderPassCreateInfo& info);
Attachments attachments_of(const VkRenderPassCreateInfo2& info);
/// Appends the colour and resolve attachments.
void add_attachments(const VkRenderingInfo& info, Attachments& attachments);

}  // namespace hdrlift::tracking
