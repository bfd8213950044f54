#pragma once

#include "core/color/primaries.hpp"

namespace hdrlift {

/// What gamut compression needs to know of the primaries that it compresses into.
struct Gamut {
  explicit Gamut(const Primaries& primaries);

  Rgb luminance;
  /// To and from the cone responses of BT.2100, in which lines of one hue are drawn.
  Matrix to_cones;
  Matrix from_cones;
};

/// How far each channel lies below zero, as a share of the largest. Colours too dark to be seen count less.
Rgb gamut_excess(const Rgb& light);

/// Brings linear light into the gamut along a line of constant hue: the reference for
/// shaders/tonemap/gamut.glsl. `reach` is the largest `gamut_excess` in the picture. What lies that far out
/// lands on the edge, and the rest is spread over a rim just inside it. With no reach there is no rim, and no
/// colour inside moves.
Rgb compress_gamut(const Rgb& light, const Rgb& reach, const Gamut& gamut);

}  // namespace hdrlift
