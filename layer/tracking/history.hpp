#pragma once

#include <span>

#include "layer/tracking/resources.hpp"
#include "layer/tracking/step.hpp"

namespace hdrlift::tracking {

/// What an image held from one or more writes until it was read or lost.
struct Content {
  std::shared_ptr<GameImage> image;
  /// The moment of its last write.
  uint64_t finished = 0;
  Drawn drawn;
  /// No write was seen, only a barrier that prepared for one.
  bool assumed = false;
  /// Of the last write: where a copy could follow it, its queue, and the copy that did.
  Site site;
  VkQueue queue = nullptr;
  std::weak_ptr<Copy> copy;
  /// Its command buffer was not recorded anew, so no copy can be added to it.
  bool repeated = false;
};

/// The game's commands in the order of submission. It keeps each image's state, and the contents that a
/// present may still ask for. Moments rise from step to step. The tracker's mutex guards it.
class History {
 public:
  explicit History(Resources& resources) : resources_(resources) {}

  /// Takes in one command buffer. It adds to `contested` what the layer may still be reading on another
  /// queue.
  void replay(std::span<const Step> steps, VkQueue queue, bool repeated, ReadImages& contested);
  /// Counts a present, and drops the contents that were finished by `moment`.
  void presented(uint64_t moment);
  /// Keeps later writes from adding to the contents so far. Returns the moment.
  uint64_t end_frame() { return frame_ended_ = now_; }

  uint64_t now() const { return now_; }
  uint64_t presents() const { return presents_; }
  /// The latest barrier on all memory that followed writes by shaders.
  uint64_t last_unnamed_write() const { return unnamed_write_; }
  /// In the order in which they were finished.
  std::span<const Content> contents() const { return contents_; }

 private:
  void apply(const Step& step, const std::shared_ptr<GameImage>& image, VkQueue queue, bool repeated);
  /// The content that a write at `moment` finishes, which is then the last.
  Content& written(const std::shared_ptr<GameImage>& image, bool continues, uint64_t moment);
  std::vector<Content>::iterator find(uint64_t finished);

  Resources& resources_;
  std::vector<Content> contents_;
  uint64_t now_ = 0;
  uint64_t presents_ = 0;
  uint64_t frame_ended_ = 0;
  uint64_t unnamed_write_ = 0, unnamed_read_ = 0;
};

}  // namespace hdrlift::tracking
