#include "core/render/stages.hpp"

namespace hdrlift {

void plan_grade(const PlanInput& /*input*/, Picture& /*picture*/, Plan& /*plan*/) {}

}  // namespace hdrlift
