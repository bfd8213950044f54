#pragma once

#include "tools/cli/command.hpp"
#include "tools/gpu/headless.hpp"

/// What the commands that run the pipeline without a game have in common.
namespace hdrlift {

/// `--device NAME`.
Option device_option();

/// Light in nits, as files take it.
inline constexpr Target kNitsTarget{.encoding = Encoding::nits, .bits = 0};

/// The settings, the display that they describe and the files that they name, with no source or target yet.
/// Throws Error when such a file is unusable: unlike a game, a command can be run again.
PlanInput offline_input(Settings settings);

/// `input`'s plan for this source and target.
Plan plan_for(PlanInput input, const Source& source, const Target& target);

/// Throws Error when writing `output` would replace `input`, under whatever name.
void refuse_to_replace(const Path& input, const Path& output);

}  // namespace hdrlift
