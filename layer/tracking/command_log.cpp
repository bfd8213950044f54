#include "layer/tracking/command_log.hpp"

#include "layer/hooks/chain.hpp"
#include "layer/tracking/tracker.hpp"

namespace hdrlift::tracking {
namespace {

constexpr VkAccessFlags2 kShaderWrites =
    VK_ACCESS_2_SHADER_WRITE_BIT | VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT;
constexpr VkAccessFlags2 kImageWrites =
    kShaderWrites | VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_2_TRANSFER_WRITE_BIT;
constexpr VkAccessFlags2 kShaderReads = VK_ACCESS_2_SHADER_READ_BIT | VK_ACCESS_2_SHADER_SAMPLED_READ_BIT |
                                        VK_ACCESS_2_SHADER_STORAGE_READ_BIT | VK_ACCESS_2_MEMORY_READ_BIT;

/// The texels between two edges, which a flipped viewport has in falling order.
std::pair<uint32_t, uint32_t> texels_between(float first, float second) {
  const auto texel = [](float edge) {
    constexpr float kFar = 1 << 20;
    return edge > 0 ? (static_cast<uint32_t>(2 * std::min(edge, kFar)) + 1) / 2 : 0;
  };
  return {texel(std::min(first, second)), texel(std::max(first, second))};
}

Region overlap(const Region& first, const Region& second) {
  const uint32_t left = std::max(first.left, second.left);
  const uint32_t top = std::max(first.top, second.top);
  const uint32_t right = std::min(first.left + first.size.width, second.left + second.size.width);
  const uint32_t bottom = std::min(first.top + first.size.height, second.top + second.size.height);
  return right > left && bottom > top ? Region{left, top, {right - left, bottom - top}} : Region{};
}

}  // namespace

CommandLog::CommandLog(Tracker& tracker, VkCommandBuffer buffer, VkCommandPool pool, uint32_t family,
                       bool is_secondary, bool takes_copies)
    : tracker_(tracker),
      resources_(tracker.resources),
      buffer_(buffer),
      pool_(pool),
      family_(family),
      is_secondary_(is_secondary),
      takes_copies_(takes_copies) {}

void CommandLog::begin(VkCommandBufferUsageFlags usage) {
  steps_.clear();
  counts_.clear();
  attachments_.clear();
  submitted_ = false;
  in_pass_ = is_secondary_ && (usage & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT);
  viewport_ = viewports_ = {};
}

void CommandLog::open_pass(const VkRect2D& area, bool suspends) {
  in_pass_ = true;
  suspends_ = suspends;
  area_ = {static_cast<uint32_t>(area.offset.x),
           static_cast<uint32_t>(area.offset.y),
           {area.extent.width, area.extent.height}};
  viewports_ = {};
  attachments_.clear();
}

void CommandLog::begin_pass(const VkRenderPassBeginInfo& info) {
  open_pass(info.renderArea, false);
  const Attachments* described = tracker_.render_passes.find(info.renderPass).get();
  const std::vector<VkImageView>* bound = tracker_.framebuffers.find(info.framebuffer).get();
  const auto* imageless = layer::find_in_chain<VkRenderPassAttachmentBeginInfo>(
      info.pNext, VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO);
  std::span<const VkImageView> views;
  if (bound) {
    views = *bound;
  } else if (imageless) {
    views = {imageless->pAttachments, imageless->attachmentCount};
  }
  for (size_t index = 0; described && index < std::min(views.size(), described->size()); ++index)
    attachments_.emplace_back((*described)[index]).view = views[index];
  prefetch_attachments();
}

void CommandLog::begin_rendering(const VkRenderingInfo& info) {
  open_pass(info.renderArea, info.flags & VK_RENDERING_SUSPENDING_BIT);
  add_attachments(info, attachments_);
  prefetch_attachments();
}

void CommandLog::prefetch_attachments() const {
  for (const Attachment& attachment : attachments_) resources_.prefetch_view(attachment.view);
}

void CommandLog::set_viewport(const VkViewport& viewport) {
  const auto [left, right] = texels_between(viewport.x, viewport.x + viewport.width);
  const auto [top, bottom] = texels_between(viewport.y, viewport.y + viewport.height);
  viewport_ = {left, top, {right - left, bottom - top}};
  viewports_ = united(viewports_, viewport_);
}

Drawn CommandLog::drawn_in_pass(const Attachment& attachment) const {
  if (viewports_.size.pixels() > 0) return {overlap(viewports_, area_), true};
  // The viewport from before the pass still holds, unless the pass only clears or its pipelines have their
  // own.
  if (viewport_.size.pixels() > 0 && overlap(viewport_, area_) == viewport_)
    return {viewport_, !attachment.cleared};
  return {area_, false};
}

void CommandLog::end_pass() {
  in_pass_ = suspends_;
  for (const Attachment& attachment : attachments_) {
    const GameImage* image = find(resources_.find_view(attachment.view));
    if (!image) continue;
    Step& step = add_step(image->handle, attachment.final_layout, attachment.effects);
    step.drawn = drawn_in_pass(attachment);
    if (step.effects & Step::writes) add_site(step, *image, attachment.kind);
  }
  attachments_.clear();
  // The part that resumes may be in a secondary, and nothing else may come before it.
  in_pass_ = false;
}

void CommandLog::memory_barrier(VkAccessFlags2 before, VkAccessFlags2 after) {
  const auto effects = static_cast<uint8_t>((before & kShaderWrites ? Step::writes : 0) |
                                            (after & kShaderReads ? Step::reads : 0));
  if (in_pass_ || !effects) return;
  if (steps_.empty() || steps_.back().image) steps_.emplace_back();
  steps_.back().effects |= effects;
}

void CommandLog::barrier(const Barrier& barrier, const GameImage& image) {
  // Inside a pass a barrier changes no layout and finishes nothing.
  if (in_pass_ || !has_first_layer(barrier.range)) return;
  const bool changes_owner = barrier.from_family != barrier.to_family &&
                             barrier.from_family != VK_QUEUE_FAMILY_IGNORED &&
                             barrier.to_family != VK_QUEUE_FAMILY_IGNORED;
  const bool arrives = changes_owner && barrier.to_family == family_;
  const bool leaves = changes_owner && !arrives && !image.is_proxy;
  const bool storage = image.has(VK_IMAGE_USAGE_STORAGE_BIT);
  const bool general = barrier.to == VK_IMAGE_LAYOUT_GENERAL;

  Step& step = add_step(barrier.image, leaves ? VK_IMAGE_LAYOUT_UNDEFINED : barrier.to, 0);
  if (barrier.from == barrier.to && !changes_owner) step.effects |= Step::stays;
  if (barrier.from != barrier.to && barrier.from == VK_IMAGE_LAYOUT_UNDEFINED) step.effects |= Step::discards;
  if (storage && !arrives && barrier.from == VK_IMAGE_LAYOUT_GENERAL && (barrier.before & kShaderWrites))
    step.effects |= Step::writes;
  if (arrives) step.effects |= Step::arrives;
  if (is_for_reading(barrier.to) || (general && (barrier.after & kShaderReads))) step.effects |= Step::reads;
  // Some engines name every access on both sides, which says nothing of what comes next.
  if (storage && general && !leaves && (barrier.after & kShaderWrites) &&
      (barrier.from != barrier.to || !(barrier.before & kImageWrites))) {
    step.effects |= Step::opens;
  }

  if (step.effects & (Step::writes | Step::arrives))
    add_site(step, image, arrives ? WriteKind::handover : WriteKind::shader);
}

void CommandLog::start_barrier(const Barrier& barrier) {
  if (barrier.from != barrier.to && has_first_layer(barrier.range) && find(barrier.image))
    add_step(barrier.image, VK_IMAGE_LAYOUT_UNDEFINED, 0);
}

void CommandLog::transfer_to(VkImage handle, VkImageLayout layout, const Region& region) {
  const GameImage* image = find(handle);
  if (!image) return;
  const bool is_clear = region.size.pixels() == 0;
  const auto effects =
      static_cast<uint8_t>(Step::writes | (is_clear || region.size == image->size ? Step::discards : 0));
  Step& step = add_step(handle, layout, effects);
  step.drawn = {region, !is_clear};
  add_site(step, *image, WriteKind::transfer);
}

void CommandLog::transfer_from(VkImage image, VkImageLayout layout) {
  if (find(image)) add_step(image, layout, Step::reads);
}

void CommandLog::execute(const CommandLog& secondary) {
  steps_.insert(steps_.end(), secondary.steps_.begin(), secondary.steps_.end());
  viewports_ = united(viewports_, secondary.viewports_);
  viewport_ = {};
}

Step& CommandLog::add_step(VkImage image, VkImageLayout layout, uint8_t effects) {
  // Made in place: copying one that has just been written field by field stalls the processor.
  Step& step = steps_.emplace_back();
  step.image = image;
  step.layout = layout;
  step.effects = effects;
  return step;
}

void CommandLog::add_site(Step& step, const GameImage& image, WriteKind kind) {
  step.site.kind = kind;
  Shape* shape = image.shape;
  if (!shape || !takes_copies_ || in_pass_ || step.layout == VK_IMAGE_LAYOUT_UNDEFINED || image.obstacle ||
      !image.has(VK_IMAGE_USAGE_TRANSFER_SRC_BIT)) {
    return;
  }
  if (image.is_multisampled() && !(tracker_.gpu.families[family_].queueFlags & VK_QUEUE_GRAPHICS_BIT)) return;
  auto count =
      std::ranges::find_if(counts_, [&](const Count& at) { return at.shape == shape && at.kind == kind; });
  if (count == counts_.end()) count = counts_.insert(count, {shape, kind, 0});
  step.site = {kind, ++count->sites, shape->take_ticket(kind)};
  if (!tracker_.obstacle()) step.copy = shape->copy_for(step.site, image, family_);
  if (step.copy) step.copy->record(tracker_.gpu, buffer_, image, step.layout);
}

}  // namespace hdrlift::tracking
