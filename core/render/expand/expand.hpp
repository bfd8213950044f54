#pragma once

#include "core/render/picture.hpp"

namespace hdrlift {

/// Starts the picture pass of an SDR game, and adds its resources, analysis passes and uniforms to `plan`.
Picture plan_expand(const PlanInput& input, const Binding& bars, Plan& plan);

}  // namespace hdrlift
