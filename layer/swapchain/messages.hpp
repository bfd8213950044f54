#pragma once

#include "core/display/display.hpp"
#include "layer/swapchain/decision.hpp"

/// What the player is told of a decision. These are pure functions.
namespace hdrlift::layer {

/// The line in the log. `monitor_is_hdr` is true when nothing says otherwise.
std::string status_line(const Decision& decision, const Display& display, bool monitor_is_hdr);
/// The words on the screen, for a swapchain that is lifted.
std::string notice_text(const Decision& decision, const Display& display);

}  // namespace hdrlift::layer
