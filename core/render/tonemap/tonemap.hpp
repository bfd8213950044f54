#pragma once

#include "core/render/picture.hpp"

namespace hdrlift {

/// Starts the picture pass of an HDR game, and adds its resources, analysis passes and uniforms to `plan`.
Picture plan_tonemap(const PlanInput& input, Plan& plan);

}  // namespace hdrlift
