#pragma once

#include "core/display/display.hpp"
#include "layer/swapchain/decision.hpp"

/// What the player is told of a decision. These are pure functions.
namespace hdrlift::layer {

/// The line in the log.
std::string status_line(const Decision& decision, const Display& display);
/// The words on the screen, for a swapchain that is lifted.
std::string notice_text(const Decision& decision, const Display& display);

}  // namespace hdrlift::layer
