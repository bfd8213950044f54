#pragma once

#include "core/image/capture.hpp"
#include "core/render/plan.hpp"

namespace hdrlift {

/// The readable buffer that a plan with `capture` fills.
inline constexpr const char* kCaptureResource = "capture";

/// The frame in that buffer. `settings` is left empty.
Capture read_capture(const std::byte* data, const PlanInput& input);

}  // namespace hdrlift
