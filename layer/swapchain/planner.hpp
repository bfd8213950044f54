#pragma once

#include "core/render/plan.hpp"
#include "layer/session/session.hpp"
#include "layer/swapchain/surface.hpp"

namespace hdrlift::layer {

/// Keeps the decision for one swapchain, and its display, in step with the settings and the compositor. It
/// reads files and makes no Vulkan call. One thread at a time may call it.
class Planner {
 public:
  Planner(Session& session, const Surface& surface) : session_(session), surface_(surface) {}

  /// Makes the decision that the swapchain is created with.
  void begin(Situation situation, const Configuration& configuration);
  /// The decision could not be carried out, so the swapchain stays untouched for good.
  void give_up(const char* cause) noexcept;
  bool gave_up() const { return gave_up_; }
  /// Looks again. Returns whether a new swapchain would be treated differently from this one.
  bool review(const Configuration& configuration);

  /// For a swapchain that is lifted. It lacks the game's metadata.
  PlanInput plan_input(const Configuration& configuration) const;
  const Situation& situation() const { return situation_; }
  const Decision& decision() const { return decision_; }
  const DetectedDisplay& display() const { return display_; }

 private:
  void detect_display(const Settings& settings, const std::optional<CompositorReport>& report);

  Session& session_;
  const Surface& surface_;
  bool gave_up_ = false;
  bool monitor_was_hdr_ = false;
  Situation situation_;
  Decision decision_;
  DetectedDisplay display_;
};

}  // namespace hdrlift::layer
