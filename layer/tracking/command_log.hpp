#pragma once

#include <span>

#include "layer/tracking/passes.hpp"
#include "layer/tracking/resources.hpp"

namespace hdrlift::tracking {

class Tracker;

/// An image barrier of either generation.
struct Barrier {
  VkImage image{};
  VkImageSubresourceRange range{};
  VkImageLayout from{}, to{};
  VkAccessFlags2 before = 0, after = 0;
  uint32_t from_family = VK_QUEUE_FAMILY_IGNORED, to_family = VK_QUEUE_FAMILY_IGNORED;
};

/// What one of the game's command buffers does to the followed images. Each function is called just after its
/// command has been recorded, and may record a copy behind it. Vulkan gives a command buffer to one thread at
/// a time, so there is no lock. Once its lists have grown, it allocates nothing.
class CommandLog {
 public:
  CommandLog(Tracker& tracker, VkCommandBuffer buffer, VkCommandPool pool, uint32_t family, bool is_secondary,
             bool takes_copies);

  void begin(VkCommandBufferUsageFlags usage);
  void begin_pass(const VkRenderPassBeginInfo& info);
  void begin_rendering(const VkRenderingInfo& info);
  void end_pass();
  void set_viewport(const VkViewport& viewport);
  /// `image` is what `find` gives for it.
  void barrier(const Barrier& barrier, const GameImage& image);
  void memory_barrier(VkAccessFlags2 before, VkAccessFlags2 after);
  /// The first half of a barrier that an event splits. Until the second, the layout is either.
  void start_barrier(const Barrier& barrier);
  /// A copy, blit, resolve or clear of `region`, which is empty for a clear.
  void transfer_to(VkImage handle, VkImageLayout layout, const Region& region);
  void transfer_from(VkImage image, VkImageLayout layout);
  void execute(const CommandLog& secondary);

  /// Null for an image that is not followed.
  const GameImage* find(VkImage image) const { return resources_.find_image(image).get(); }
  Tracker& tracker() const { return tracker_; }
  VkCommandPool pool() const { return pool_; }
  std::span<const Step> steps() const { return steps_; }
  /// Returns whether this recording has been submitted before. The tracker's mutex guards it.
  bool submit() { return std::exchange(submitted_, true); }

 private:
  struct Count {
    const Shape* shape;
    WriteKind kind;
    uint32_t sites;
  };

  void open_pass(const VkRect2D& area, bool suspends);
  Drawn drawn_in_pass(const Attachment& attachment) const;
  void prefetch_attachments() const;
  Step& add_step(VkImage image, VkImageLayout layout, uint8_t effects);
  /// For a step that leaves new contents: gives it a site for a copy, wherever one may be recorded.
  void add_site(Step& step, const GameImage& image, WriteKind kind);

  Tracker& tracker_;
  const Resources& resources_;
  VkCommandBuffer buffer_;
  VkCommandPool pool_;
  uint32_t family_;
  bool is_secondary_;
  bool takes_copies_;
  std::vector<Step> steps_;
  std::vector<Count> counts_;
  bool submitted_ = false;

  /// Inside a render pass, or between the parts of a suspended one.
  bool in_pass_ = false;
  bool suspends_ = false;
  Attachments attachments_;
  Region area_;
  /// The latest viewport, and all that were set since the pass began.
  Region viewport_, viewports_;
};

}  // namespace hdrlift::tracking
