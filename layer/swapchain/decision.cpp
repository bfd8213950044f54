#include "layer/swapchain/decision.hpp"

#include <algorithm>

namespace hdrlift::layer {
namespace {

struct Candidate {
  Encoding encoding;
  VkSurfaceFormatKHR format;
};

/// In order of preference within each encoding.
constexpr Candidate kCandidates[] = {
    {Encoding::hdr10, {VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT}},
    {Encoding::hdr10, {VK_FORMAT_A2R10G10B10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT}},
    {Encoding::scrgb, {VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT}},
    {Encoding::sdr, {VK_FORMAT_R8G8B8A8_UNORM, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}},
    {Encoding::sdr, {VK_FORMAT_B8G8R8A8_UNORM, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}},
    {Encoding::sdr, {VK_FORMAT_R8G8B8A8_SRGB, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}},
    {Encoding::sdr, {VK_FORMAT_B8G8R8A8_SRGB, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}},
    {Encoding::sdr, {VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}},
    {Encoding::sdr, {VK_FORMAT_A2R10G10B10_UNORM_PACK32, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}},
};

const Situation::Offer* find_offer(const Situation& situation, Encoding encoding, bool writable = true) {
  for (const Candidate& candidate : kCandidates) {
    if (candidate.encoding != encoding) continue;
    for (const Situation::Offer& offer : situation.offers) {
      if (same(offer.format, candidate.format) && (offer.route || !writable)) return &offer;
    }
  }
  return nullptr;
}

std::string why_off(const LoadedSettings& loaded) {
  const auto origin = loaded.origins.find("enabled");
  if (origin == loaded.origins.end()) return "hdrlift is switched off.";
  if (origin->second == kLeftAloneOrigin) {
    return strf("this program is on {}. To include it, put `enabled = true` in {}.", origin->second,
                printable(loaded.game_file.string()));
  }
  return strf("hdrlift is switched off by {}. Set `enabled = true` to switch it on.", origin->second);
}

constexpr const char* kUnwritable = "the driver allows neither storing nor copying to this window's images.";

std::string why_no_hdr(const Situation& situation, const std::optional<CompositorReport>& report) {
  if (report && !report->hdr)
    return "this monitor is in SDR mode. Turn on HDR in the desktop's display settings.";
  if (find_offer(situation, Encoding::hdr10, false) || find_offer(situation, Encoding::scrgb, false))
    return kUnwritable;
  switch (situation.platform) {
    case Platform::xwayland:
      return "this window is on XWayland, which has no HDR. Start the game with `hdrlift run`, or under "
             "`gamescope --hdr-enabled`.";
    case Platform::x11:
      return "this window is on X11, which has no HDR. Use a Wayland desktop with HDR turned on, or set "
             "output.simulate for a preview.";
    case Platform::wayland:
      return report ? "the driver offers no HDR format for this window. Mesa needs version 25.1 or later."
                    : "the compositor has no colour management. Run `hdrlift doctor` to see what it needs.";
    case Platform::other: break;
  }
  return "the driver offers no HDR format for this window. Run `hdrlift doctor` to see why.";
}

}  // namespace

Decision decide(const Situation& situation, const LoadedSettings& loaded,
                const std::optional<CompositorReport>& report) {
  const Settings& settings = loaded.settings;
  const std::optional<Source> source = source_of(situation.asked, situation.is_zink);
  Decision decision{.source = source.value_or(Source{})};
  decision.source.size = situation.size;
  const auto untouched = [&](std::string reason) {
    decision.reason = std::move(reason);
    return decision;
  };
  const auto write_as = [&](Mode mode, Encoding encoding) {
    const Situation::Offer* offer = find_offer(situation, encoding);
    if (!offer) return false;
    decision.mode = mode;
    decision.output = offer->format;
    decision.route = *offer->route;
    decision.target = {encoding, offer->route->bits, scrgb_nits(situation, settings), situation.translucent};
    return true;
  };

  // The driver cannot show a format that it did not list, so such a swapchain is never left alone.
  if (!settings.enabled && !situation.layer_offered) return untouched(why_off(loaded));
  if (!situation.obstacle.empty()) return untouched(situation.obstacle);
  if (!source) {
    return untouched(situation.asked.colorSpace == VK_COLOR_SPACE_PASS_THROUGH_EXT
                         ? "the game describes its colours to the compositor itself."
                         : strf("hdrlift cannot read its format ({}).", describe(situation.asked)));
  }
  if (settings.output.simulate)
    return write_as(Mode::simulate, Encoding::sdr) ? decision : untouched(kUnwritable);

  const Mode mode = source->is_sdr() ? Mode::expand : Mode::tonemap;
  if (!report || report->hdr) {
    const bool scrgb_first = settings.output.encoding == EncodingChoice::scrgb;
    if ((scrgb_first && write_as(mode, Encoding::scrgb)) || write_as(mode, Encoding::hdr10) ||
        write_as(mode, Encoding::scrgb)) {
      return decision;
    }
  }
  if (mode == Mode::expand && settings.tonemap.offer_hdr)
    return untouched("the screen is SDR, and so is the game. Turn on HDR in the game to see it tone mapped.");
  const bool maps_down = mode == Mode::tonemap && (situation.layer_offered || settings.tonemap.offer_hdr);
  return maps_down && write_as(mode, Encoding::sdr) ? decision : untouched(why_no_hdr(situation, report));
}

double scrgb_nits(const Situation& situation, const Settings& settings) {
  // HDR on X11 is gamescope's, which follows Windows whatever the driver.
  const bool x11 = situation.platform == Platform::x11 || situation.platform == Platform::xwayland;
  return settings.output.scrgb_nits.value_or(situation.is_mesa && !x11 ? kReferenceWhiteNits
                                                                       : kScrgbWindowsNits);
}

const char* name_of(Mode mode) {
  constexpr const char* kNames[] = {"untouched", "expand", "tonemap", "simulate"};
  return kNames[static_cast<size_t>(mode)];
}

std::span<const VkSurfaceFormatKHR> layer_formats() {
  static constexpr VkSurfaceFormatKHR kOffered[] = {kCandidates[0].format, kCandidates[1].format,
                                                    kCandidates[2].format};
  return kOffered;
}

}  // namespace hdrlift::layer
