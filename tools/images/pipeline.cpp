#include "tools/images/pipeline.hpp"

#include "core/base/error.hpp"

namespace hdrlift {

Option device_option() {
  return {
      .name = "--device", .help = "Uses the Vulkan device whose name contains this.", .value_name = "NAME"};
}

PlanInput offline_input(Settings settings) {
  settings.output.notice = false;
  PlanInput input{
      .settings = settings, .display = described_display(settings.display), .assets = load_assets(settings)};
  if (!input.assets.problems.empty()) throw Error("{}", join(input.assets.problems, "; "));
  return input;
}

Plan plan_for(PlanInput input, const Source& source, const Target& target) {
  input.source = source;
  input.target = target;
  input.settings.output.simulate = target.encoding == Encoding::sdr;
  return make_plan(input);
}

void refuse_to_replace(const Path& input, const Path& output) {
  // A folder that does not exist yet can still lead back to the input through "..".
  std::error_code missing;
  if (std::filesystem::equivalent(input, std::filesystem::weakly_canonical(output, missing), missing))
    throw Error("{}: writing it would replace an input; choose another name or folder", output.string());
}

}  // namespace hdrlift
