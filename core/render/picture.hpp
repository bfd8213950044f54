#pragma once

#include "core/render/plan.hpp"

namespace hdrlift {

/// The one full-resolution pass, as the stages build it up. Their shaders share its specialization constant
/// ids and its slots in set 1: the expansion or the tone mapper has 0 to 19, grading 20 to 39, and the rest
/// 40 and up.
struct Picture {
  Pass pass;
  /// Each frame has exactly one.
  std::vector<Form> forms{{}};
  /// The pixels that one workgroup covers.
  Extent tile = kTile;
  /// Of the light that the pass hands to grade() and write_output().
  Primaries primaries = kBt709;
  /// Bounds, in units of white, on any pixel and on a frame's mean. They become the HDR metadata.
  double max_light = 1;
  double max_mean_light = 1;
};

}  // namespace hdrlift
