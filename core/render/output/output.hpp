#pragma once

#include "core/image/capture.hpp"
#include "core/render/picture.hpp"

namespace hdrlift {

/// Finishes `picture` for the target, and adds it and the overlays to `plan` as drawings.
void plan_output(const PlanInput& input, Picture picture, Plan& plan);

/// The readable buffer that a plan with `capture` fills.
inline constexpr const char* kCaptureResource = "capture";

/// The frame in that buffer. `settings` is left empty.
Capture read_capture(const std::byte* data, const PlanInput& input);

}  // namespace hdrlift
