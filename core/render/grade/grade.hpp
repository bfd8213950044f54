#pragma once

#include "core/render/picture.hpp"

namespace hdrlift {

/// Adds exposure, bloom and the LUT to `picture`, and what they need to `plan`.
/// The analysis passes from `first_of_stage` on are the expansion's or the tone mapper's.
void plan_grade(const PlanInput& input, const Binding& bars, size_t first_of_stage, Picture& picture,
                Plan& plan);

}  // namespace hdrlift
