#pragma once

#include "core/display/compositor.hpp"

/// How the desktop's report reaches a game that cannot ask for it: one inside gamescope, or in a container.
namespace hdrlift {

inline constexpr const char* kHostDisplayVariable = "HDRLIFT_HOST_DISPLAY";

/// Such as "compositor=kwin;connector=DP-1;reference=250;peak=800".
std::string encode_host_report(const CompositorReport& report);
/// The report of a monitor in HDR mode. What cannot be read is not stated.
CompositorReport decode_host_report(std::string_view text);

}  // namespace hdrlift
