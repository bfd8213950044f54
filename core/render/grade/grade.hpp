#pragma once

#include "core/render/picture.hpp"

namespace hdrlift {

/// Adds exposure, bloom and the LUT to `picture`, and what they need to `plan`.
void plan_grade(const PlanInput& input, Picture& picture, Plan& plan);

}  // namespace hdrlift
