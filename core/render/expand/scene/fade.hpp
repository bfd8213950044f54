#pragma once

#include "core/render/expand/scene/readback.hpp"

namespace hdrlift {

/// Changes between guessed and read light over two thirds of a second. It goes by what the GPU found in a
/// recent frame, for which it never waits. Only the thread that prepares frames calls it.
class Fade {
 public:
  /// First in each frame, with the completion of the frame before.
  void listen(const Renderer& renderer);
  /// `usable` says that this frame has a chosen scene buffer. Without `elapsed_seconds` there is no fading.
  void advance(bool usable, std::optional<double> elapsed_seconds);
  /// For a frame that is compared with its buffer. Returns whether the GPU is to write its verdict.
  bool ask(const std::shared_ptr<const Executable>& executable);

  /// From 0 to 1: the part of the light that is read.
  float share() const { return static_cast<float>(progress_); }

 private:
  double progress_ = 0;
  bool explained_ = true;
  std::optional<Readback> verdict_;
};

}  // namespace hdrlift
