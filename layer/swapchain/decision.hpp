#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/display/color_users.hpp"
#include "core/display/compositor.hpp"
#include "core/render/target_route.hpp"
#include "core/settings/loader.hpp"
#include "layer/swapchain/formats.hpp"

namespace hdrlift::layer {

enum class Platform { wayland, xwayland, x11, other };
/// The engines whose use of colour spaces is known. `direct3d` is DXVK or vkd3d-proton.
enum class Engine { other, zink, direct3d, godot };
/// The route that `hdrlift run` chose.
enum class Launch { by_hand, wayland, gamescope, untouched };
/// Whether the game is in gamescope, and where the Vulkan layer is through which that offers HDR.
enum class Gamescope { outside, layer_beneath, layer_above, layer_missing };

/// What the game asked for, and what its surface can do.
struct Situation {
  /// A format that the driver lists, with the way to write to it if there is one.
  struct Offer {
    VkSurfaceFormatKHR format{};
    std::optional<TargetRoute> route;
  };

  VkSurfaceFormatKHR asked{};
  Extent size;
  Alpha alpha = Alpha::opaque;
  Engine engine = Engine::other;
  bool is_wine = false;
  /// It has enabled VK_EXT_hdr_metadata, as games do that have an HDR mode.
  bool game_knows_hdr = false;
  Launch launch = Launch::by_hand;

  bool is_mesa = false;
  std::vector<Offer> offers;
  /// The game asked for an HDR format that only the layer had listed.
  bool layer_offered = false;
  /// Why this swapchain cannot be touched, whatever the settings. Empty when it can.
  std::string obstacle;

  Platform platform = Platform::other;
  Gamescope gamescope = Gamescope::outside;
  bool has_color_management = false;
  bool compositor_takes_hdr10 = false;
  /// Nothing when there is no telling.
  std::optional<ColorUsers> color_users;
  /// The monitor is in SDR mode, but an HDR swapchain may change that: see HdrTrial.
  bool tries_hdr = false;
};

/// What can change while a swapchain lives.
struct WindowState {
  std::optional<CompositorReport> report;
  /// Under gamescope, Wine draws the window off screen.
  bool offscreen = false;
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
  /// The driver takes the real swapchain for sRGB, and the layer tells the compositor that it is HDR10.
  bool layer_describes = false;
  /// Wine tells the compositor what the frames are, in Windows' terms.
  bool wine_describes = false;
  /// Untouched, because the frames may be SDR or HDR.
  bool in_doubt = false;
  /// Untouched, and a swapchain that is already lifted has to be replaced.
  bool must_be_sdr = false;
};

/// A pure function.
Decision decide(const Situation& situation, const LoadedSettings& loaded, const WindowState& window);
/// What the driver and the compositor take 1.0 in scRGB for.
double scrgb_nits(const Situation& situation, const Settings& settings, Compositor compositor);
const char* name_of(Mode mode);

/// The formats that tonemap.offer_hdr adds to a surface's own.
std::span<const VkSurfaceFormatKHR> layer_formats();

}  // namespace hdrlift::layer
