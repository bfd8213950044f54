#pragma once

#include <vector>

#include "core/render/expand/scene/supply.hpp"
#include "spirv/interface.h"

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

/// Those that differ for this offer, the likeliest first, and at most `kMostArrangements`. None when it is
/// too small or of the wrong shape.
inline constexpr size_t kMostArrangements = 8;
std::vector<Arrangement> arrangements_for(const SceneOffer& offer, std::span<const SceneOffer> all,
                                          Extent frame);

glsl::Placement place(const SceneOffer& offer, std::span<const SceneOffer> all, Extent frame,
                      Arrangement arrangement);

}  // namespace hdrlift
