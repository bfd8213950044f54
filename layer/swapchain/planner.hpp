#pragma once

#include "core/render/plan.hpp"
#include "layer/session/session.hpp"
#include "layer/swapchain/surface.hpp"

namespace hdrlift::layer {

/// Keeps the decision for one swapchain, and its display, in step with the settings and the compositor. It
/// reads files and makes no Vulkan call. One thread at a time may call it.
class Planner {
 public:
  Planner(Session& session, Surface& surface) : session_(session), surface_(surface) {}

  /// Makes the decision that the swapchain is created with.
  void begin(Situation situation, const Configuration& configuration);
  /// The decision could not be carried out, so the swapchain stays untouched for good.
  void give_up(const char* cause) noexcept;
  bool gave_up() const { return gave_up_; }
  /// Looks again. Returns whether a new swapchain would be treated differently from this one.
  bool review(const Configuration& configuration);

  /// For a swapchain that is lifted. It lacks the game's metadata.
  PlanInput plan_input(const Configuration& configuration) const;
  std::string status_line() const;
  const Situation& situation() const { return situation_; }
  const Decision& decision() const { return decision_; }
  const DetectedDisplay& display() const { return display_; }

 private:
  /// Ends a trial whose result is in.
  void judge_trial();
  void detect_display(const Settings& settings);
  bool monitor_is_hdr() const { return !window_.report || window_.report->hdr; }

  Session& session_;
  Surface& surface_;
  bool gave_up_ = false;
  bool monitor_was_hdr_ = false;
  bool trial_failed_ = false;
  WindowState window_;
  Situation situation_;
  Decision decision_;
  DetectedDisplay display_;
};

}  // namespace hdrlift::layer
