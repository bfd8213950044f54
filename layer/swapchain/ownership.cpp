#include "layer/swapchain/ownership.hpp"

#include <algorithm>

namespace hdrlift::layer {
namespace {

constexpr const char* kGameDescribes = "the game describes its colours to the compositor itself.";

bool lists_space(const Situation& situation, VkColorSpaceKHR space) {
  return std::ranges::any_of(situation.offers,
                             [&](const Situation::Offer& offer) { return offer.format.colorSpace == space; });
}

/// The colour space with which a game has the driver keep out of it.
Ownership of_pass_through(const Situation& situation) {
  const VkFormat format = situation.asked.format;
  const bool is_float = format == VK_FORMAT_R16G16B16A16_SFLOAT;
  // Zink's frames are SDR, and it never describes them.
  if (situation.engine == Engine::zink && !is_float) return {.source = source_of(situation.asked)};
  // GE-Proton describes Direct3D's two HDR formats, and passes on any other as the game asked.
  if (situation.is_wine && situation.engine != Engine::zink && (is_float || bits_of(format) == 10)) {
    return {.source = source_of({format, is_float ? VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT
                                                  : VK_COLOR_SPACE_HDR10_ST2084_EXT}),
            .stays_with_wine = true};
  }
  if (situation.engine != Engine::godot) return {.obstacle = kGameDescribes};
  return {.obstacle = strf(
              "{} Turn on its own HDR, or run it on X11 in gamescope: Godot takes `--display-driver x11`.",
              kGameDescribes)};
}

/// For a Wayland window that is asked for as sRGB.
std::string doubt_about_srgb(const Situation& situation) {
  const ColorUsers users = situation.color_users.value_or(ColorUsers{});
  // GE-Proton makes its colour surface before the game replaces a swapchain, which would still hold the one
  // for HDR10. DXVK and vkd3d-proton destroy the old swapchain first.
  if (situation.is_wine && users.game.manager && situation.engine != Engine::direct3d &&
      situation.game_knows_hdr)
    return "the game has HDR of its own, and switching that on would end it under this Wine. Turn on HDR in "
           "the game.";
  // A driver without pass-through leaves sRGB as the only name for frames that someone else describes.
  const bool may_describe =
      situation.is_wine || !situation.color_users || users.game.manager || users.libraries.manager;
  if (may_describe && bits_of(situation.asked.format) > 8 &&
      !lists_space(situation, VK_COLOR_SPACE_PASS_THROUGH_EXT)) {
    return "with this driver, frames of over 8 bits may already be HDR. Update the driver, or choose 8 bits "
           "in the game.";
  }
  return users.game.surface ? kGameDescribes : "";
}

}  // namespace

Ownership find_ownership(const Situation& situation) {
  if (situation.asked.colorSpace == VK_COLOR_SPACE_PASS_THROUGH_EXT) {
    return of_pass_through(situation);
  }
  const bool is_srgb = situation.asked.colorSpace == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
  return {.source = source_of(situation.asked),
          .obstacle = is_srgb && situation.has_color_management ? doubt_about_srgb(situation) : ""};
}

bool layer_may_describe(const Situation& situation) {
  const bool driver_knows_colors = std::ranges::any_of(situation.offers, [](const Situation::Offer& offer) {
    return offer.format.colorSpace != VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
  });
  const std::optional<ColorUsers>& users = situation.color_users;
  return situation.compositor_takes_hdr10 && !driver_knows_colors && users && !users->game.surface &&
         !users->libraries.surface;
}

}  // namespace hdrlift::layer
