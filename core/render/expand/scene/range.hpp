#pragma once

#include "core/render/expand/scene/model.hpp"

namespace hdrlift {

/// What a candidate holds where the frame is brightest.
enum class SceneRange {
  /// Much of it is exactly 1, as in a finished picture, though a few pixels of its HUD may be more.
  clamped,
  within_frame,
  beyond_frame,
};

SceneRange range_of(const SceneModel& model, const Uncovered& seen);

}  // namespace hdrlift
