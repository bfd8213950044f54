#include "core/render/plan.hpp"

#include "core/render/bars.hpp"
#include "core/render/expand/expand.hpp"
#include "core/render/grade/grade.hpp"
#include "core/render/output/output.hpp"
#include "core/render/tonemap/tonemap.hpp"
#include "spirv/interface.h"

namespace hdrlift {

// The one list of stages.
Plan make_plan(const PlanInput& input) {
  Plan plan{.source = input.source, .target = input.target};
  const Binding bars = plan_bars(input, plan.program);
  const size_t first_of_stage = plan.program.analysis.size();
  Picture picture = input.source.is_sdr() ? plan_expand(input, bars, plan) : plan_tonemap(input, plan);
  plan_grade(input, bars, first_of_stage, picture, plan);
  plan_output(input, std::move(picture), plan);
  const auto describe_source = [&](Pass& pass) {
    pass.constants[glsl::constant::kSourceIsFloat] = input.source.bits != 8 && input.source.bits != 10;
    pass.constants[glsl::constant::kAlpha] = static_cast<uint32_t>(input.target.alpha);
  };
  for (Pass& pass : plan.program.analysis) describe_source(pass);
  for (Drawing& drawing : plan.program.drawings) describe_source(drawing.pass);
  return plan;
}

}  // namespace hdrlift
