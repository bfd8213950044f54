#pragma once

#include "core/display/surface_feedback.hpp"
#include "core/display/wayland.hpp"

namespace hdrlift {

/// Owns a surface's one colour surface, and tells the compositor through it that the frames are HDR10. It
/// lives on its queue's thread, and must not outlive its arguments.
class SurfaceDescription {
 public:
  SurfaceDescription(const wayland::Proxy& manager, const ColorAbilities& abilities, wl_surface* surface)
      : manager_(manager), abilities_(abilities), surface_(surface) {}
  SurfaceDescription(const SurfaceDescription&) = delete;
  SurfaceDescription& operator=(const SurfaceDescription&) = delete;

  /// Asks for a description with these levels, unless they are those of the last call.
  void ask(const HdrMetadata& levels);
  /// Acts on the compositor's answer, if one has come. The description holds from the next commit.
  void take_answer();
  bool waits() const { return static_cast<bool>(asked_); }
  /// Whether any description has been set.
  bool is_set() const { return static_cast<bool>(color_surface_); }

 private:
  enum class Answer { none, ready, failed };

  /// Without `levels`, for bare HDR10.
  void create(const HdrMetadata* levels);

  const wayland::Proxy& manager_;
  const ColorAbilities& abilities_;
  wl_surface* surface_;
  wayland::Proxy color_surface_, asked_;
  std::optional<HdrMetadata> levels_;
  Answer answer_ = Answer::none;
  bool asked_bare_ = false;
};

}  // namespace hdrlift
