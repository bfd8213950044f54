#include "spirv/expand.h"

#include "core/render/stages.hpp"

namespace hdrlift {

Picture plan_expand(const PlanInput& input, Plan& plan) {
  const ExpandMethod method = input.settings.expand.method;
  const double headroom = method == ExpandMethod::none ? 1 : input.display.headroom();
  plan.uniforms.stage = bytes_of(static_cast<float>(headroom));
  return {.pass = {.name = "expand",
                   .shader = {shaders::expand},
                   .constants = {{0, static_cast<uint32_t>(method)}}},
          .max_light = headroom,
          .max_mean_light = headroom};
}

}  // namespace hdrlift
