#pragma once

#include <optional>
#include <string>
#include <vector>

namespace hdrlift {

/// Where a window's highlights come from.
struct SceneStatus {
  struct Candidate {
    /// Such as "rgba16f-1920x1080-1".
    std::string name;
    /// The share of the frame that it explained when it was last tried.
    std::optional<double> explains;
    /// Why it is not used. Empty for the one that is.
    std::string verdict;
  };

  /// For green. Light is in units of white.
  struct CurveStep {
    /// Of the scene's light, from about where the curve reaches 30% of white.
    double stops = 0;
    /// What the game makes of it, and what hdrlift does before the display's limits.
    double sdr = 0;
    double hdr = 0;
  };

  /// The candidate that the light is read from. Empty while it is guessed.
  std::string image;
  bool flipped = false;
  bool copied = false;
  std::optional<double> explains;
  /// Why the light is guessed.
  std::string reason;
  std::vector<Candidate> candidates;
  /// The game's tone curve, while the light is read.
  std::vector<CurveStep> curve;

  bool is_read() const { return !image.empty(); }
};

}  // namespace hdrlift
