#pragma once

#include "core/render/plan.hpp"

namespace hdrlift {

/// Adds the drawings that go over the picture: the notice, and, unless switched off, the key to the view. One
/// that would not fit in the frame is left out.
void plan_overlays(const PlanInput& input, Program& program);

}  // namespace hdrlift
