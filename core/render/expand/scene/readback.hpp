#pragma once

#include "core/render/renderer.hpp"

namespace hdrlift {

/// Follows one frame until the CPU may read what it wrote, and keeps its buffers. It never waits. Only the
/// thread that prepares frames calls it.
class Readback {
 public:
  /// For the frame that is being prepared.
  explicit Readback(std::shared_ptr<const Executable> executable) : executable_(std::move(executable)) {}

  /// Call first in each later frame, so that no other is taken for that one. Returns whether it has finished.
  bool poll(const Renderer& renderer) {
    if (!completion_) completion_ = renderer.latest_completion();
    return !completion_ || completion_->done();
  }
  /// A readable buffer. It holds what an earlier frame left if that frame was never submitted.
  const std::byte* data(const char* resource) const { return executable_->find(resource)->data(); }

 private:
  std::shared_ptr<const Executable> executable_;
  std::shared_ptr<const vk::Completion> completion_;
};

}  // namespace hdrlift
