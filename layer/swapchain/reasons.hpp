#pragma once

#include "layer/swapchain/decision.hpp"

/// Why a window is left alone, each with the cause and the way out. These are pure functions.
namespace hdrlift::layer {

std::string why_off(const LoadedSettings& loaded);
/// For a window whose monitor is in SDR mode, or that is offered no HDR format.
std::string why_no_hdr(const Situation& situation, const std::optional<CompositorReport>& report);

}  // namespace hdrlift::layer
