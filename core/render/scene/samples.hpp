#pragma once

#include <span>
#include <vector>

#include "core/image/image.hpp"

/// What shaders/scene/survey.comp reads back, and the part of it that is fit to learn from.
namespace hdrlift {

using Channels = std::array<float, 3>;

inline constexpr Extent kSites{48, 32};
inline constexpr uint32_t kMostTrials = 12;

/// One pixel, in a candidate and in the frame.
struct alignas(16) Sample {
  Channels light;
  /// The square of the distance from the frame's middle, less its mean.
  float outwardness;
  Channels signal;
};

struct Site {
  Sample anywhere;
  /// Two pixels from `anywhere`, on a frame of 720 lines.
  Sample beside;
  /// Where the candidate is brightest.
  Sample brightest;
};

using Sites = std::array<Site, size_t{kSites.width} * kSites.height>;

struct Survey {
  /// Of the frame that wrote it.
  uint32_t seed;
  std::array<Sites, kMostTrials> trials;
};

float luminance_of(const Channels& color);

/// The sites at which the frame may show the scene: no black bar, and no flat panel over something that
/// varies.
struct Uncovered {
  explicit Uncovered(const Sites& all);

  std::vector<Site> sites;
  /// The part of the picture, black left out, that those are.
  float share = 0;
  /// The candidate's highest value.
  float top = 0;
};

}  // namespace hdrlift
