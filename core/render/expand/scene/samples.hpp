#pragma once

#include <span>
#include <vector>

#include "spirv/interface.h"

/// What shaders/expand/scene/survey.comp reads back, and the part of it that is fit to learn from.
namespace hdrlift {

using Channels = std::array<float, 3>;

using glsl::Sample;
using glsl::Site;
using glsl::Survey;
using Sites = decltype(Survey::trials)::value_type;

inline Channels channels_of(const FloatPixel& pixel) {
  return {pixel.r, pixel.g, pixel.b};
}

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
