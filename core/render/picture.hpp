#pragma once

#include "core/render/plan.hpp"

namespace hdrlift {

/// The tile of a shader that draws through first_of_run() of shaders/output/encode.glsl.
inline constexpr Extent kRunTile{128, 8};

/// What the scene stage leaves for the expansion to bind, as shaders/scene/light.glsl names it.
struct TrueLight {
  /// Otherwise the bindings hold nothing.
  bool planned = false;
  Binding state, table, leeway, cover, ink, cells;
};

/// The one full-resolution pass, as the stages build it up. They share its specialization constant ids and
/// its slots in set 1: the expansion or the tone mapper has 0 to 19, grading 20 to 39, and output 40 and up.
struct Picture {
  /// The pass with some constants changed, for some frames.
  struct Form {
    Occasion when;
    decltype(Pass::constants) constants;
  };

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
