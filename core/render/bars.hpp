#pragma once

#include "core/render/plan.hpp"

namespace hdrlift {

/// Adds the pass that finds black bars, if a stage needs them. Returns what shaders/common/bars.glsl reads.
Binding plan_bars(const PlanInput& input, Program& program);

}  // namespace hdrlift
