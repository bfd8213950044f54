#include "core/render/bars.hpp"

#include "spirv/common_bars.h"
#include "spirv/interface.h"

namespace hdrlift {

Binding plan_bars(const PlanInput& input, Program& program) {
  const Settings& settings = input.settings;
  const Binding bars = glsl::slot::bars(program.add_buffer("bars", sizeof(glsl::Bars)));
  if (settings.grade.bloom || (input.source.is_sdr() && settings.expand.method == ExpandMethod::adaptive))
    program.analysis.push_back({"bars", {shaders::common_bars}, {}, {bars}, {1, 1}});
  return bars;
}

}  // namespace hdrlift
