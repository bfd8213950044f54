#include "spirv/tonemap.h"

#include "core/render/stages.hpp"

namespace hdrlift {

Picture plan_tonemap(const PlanInput& input, Plan& plan) {
  const bool pq = input.source.transfer == Transfer::pq;
  const double unit_nits = pq ? kPqPeakNits : input.source.unit_nits.value_or(kReferenceWhiteNits);
  plan.uniforms.stage = bytes_of(
      block_matrix(convert_primaries(input.source.primaries, kBt2020) * (unit_nits / kReferenceWhiteNits)));
  return {.pass = {.name = "tonemap", .shader = {shaders::tonemap}, .constants = {{0, pq}}},
          .primaries = kBt2020,
          .max_light = input.display.headroom(),
          .max_mean_light = input.display.headroom()};
}

}  // namespace hdrlift
