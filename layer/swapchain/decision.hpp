#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/display/surface_feedback.hpp"
#include "core/render/target_route.hpp"
#include "core/settings/loader.hpp"
#include "layer/swapchain/formats.hpp"

namespace hdrlift::layer {

enum class Platform { wayland, xwayland, x11, other };

/// What the game asked for, and what its surface can do.
struct Situation {
  /// A format that the driver lists, with the way to write to it if there is one.
  struct Offer {
    VkSurfaceFormatKHR format{};
    std::optional<TargetRoute> route;
  };

  VkSurfaceFormatKHR asked{};
  Extent size;
  bool translucent = false;
  bool is_zink = false;
  bool is_mesa = false;
  Platform platform = Platform::other;
  std::vector<Offer> offers;
  /// The game asked for an HDR format that only the layer had listed.
  bool layer_offered = false;
  /// Why this swapchain cannot be touched, whatever the settings. Empty when it can.
  std::string obstacle;
};

enum class Mode { untouched, expand, tonemap, simulate };

/// What happens to a swapchain.
struct Decision {
  Mode mode = Mode::untouched;
  /// Why it is untouched, and what to do about it.
  std::string reason;
  Source source;
  Target target;
  /// Of the real swapchain.
  VkSurfaceFormatKHR output{};
  TargetRoute route;
};

/// A pure function.
Decision decide(const Situation& situation, const LoadedSettings& loaded,
                const std::optional<CompositorReport>& report);
/// What the driver takes 1.0 in scRGB for.
double scrgb_nits(const Situation& situation, const Settings& settings);
const char* name_of(Mode mode);

/// The formats that tonemap.offer_hdr adds to a surface's own.
std::span<const VkSurfaceFormatKHR> layer_formats();

}  // namespace hdrlift::layer
