#include "core/render/plan.hpp"

#include "core/render/expand/expand.hpp"
#include "core/render/grade/grade.hpp"
#include "core/render/output/output.hpp"
#include "core/render/scene/scene.hpp"
#include "core/render/tonemap/tonemap.hpp"

namespace hdrlift {

// The one list of stages. They do not know each other.
Plan make_plan(const PlanInput& input) {
  Plan plan{.source = input.source, .target = input.target};
  Picture picture =
      input.source.is_sdr() ? plan_expand(input, plan_scene(input, plan), plan) : plan_tonemap(input, plan);
  plan_grade(input, picture, plan);
  plan_output(input, std::move(picture), plan);
  // Of shaders/common/frame.glsl.
  constexpr uint32_t kSourceIsFloatConstant = 22;
  const bool is_float = input.source.bits != 8 && input.source.bits != 10;
  for (Pass& pass : plan.program.analysis) pass.constants[kSourceIsFloatConstant] = is_float;
  for (Drawing& drawing : plan.program.drawings) drawing.pass.constants[kSourceIsFloatConstant] = is_float;
  return plan;
}

}  // namespace hdrlift
