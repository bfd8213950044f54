#include "core/render/plan.hpp"

#include "core/render/picture.hpp"

namespace hdrlift {

Plan make_plan(const PlanInput& input) {
  Plan plan{.source = input.source, .target = input.target};
  Picture picture = input.source.is_sdr() ? plan_expand(input, plan) : plan_tonemap(input, plan);
  plan_grade(input, picture, plan);
  plan_output(input, std::move(picture), plan);
  return plan;
}

}  // namespace hdrlift
