#pragma once

#include <vector>

#include "core/render/scene/supply.hpp"

/// The ways in which a candidate may lie under the frame.
namespace hdrlift {

/// It names no numbers, so it holds while a game changes its resolution.
struct Arrangement {
  enum class Part {
    drawn,
    /// As much as the frame has pixels, from the first texel on.
    frame_sized,
    /// What was drawn of another image of this size. A compute pass has no viewport of its own.
    drawn_elsewhere,
    whole,
  };
  enum class Fit { stretched, letterboxed, cropped };

  Part part = Part::drawn;
  Fit fit = Fit::stretched;
  bool flipped = false;

  bool operator==(const Arrangement&) const = default;
};

/// The struct Placement of shaders/scene/common.glsl.
struct alignas(16) Placement {
  std::array<float, 4> from_frame, bounds;
  std::array<float, 2> reach;
  uint32_t image;
  std::array<uint16_t, 2> thinned_to;
};

/// Those that differ for this offer, the likeliest first, and at most `kMostArrangements`. None when it is
/// too small or of the wrong shape.
inline constexpr size_t kMostArrangements = 8;
std::vector<Arrangement> arrangements_for(const SceneOffer& offer, std::span<const SceneOffer> all,
                                          Extent frame);

Placement place(const SceneOffer& offer, std::span<const SceneOffer> all, Extent frame,
                Arrangement arrangement);

}  // namespace hdrlift
