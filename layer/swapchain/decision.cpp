#include "layer/swapchain/decision.hpp"

#include <algorithm>

#include "layer/swapchain/ownership.hpp"
#include "layer/swapchain/reasons.hpp"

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

/// What holds HDR10 when the layer describes it, in order of preference. Eight bits of PQ would show bands.
constexpr VkFormat kDescribedFormats[] = {VK_FORMAT_A2B10G10R10_UNORM_PACK32,
                                          VK_FORMAT_A2R10G10B10_UNORM_PACK32, VK_FORMAT_R16G16B16A16_SFLOAT};

constexpr const char* kUnwritable = "the driver allows neither storing nor copying to this window's images.";

/// Looks among a situation's offers for the real swapchain, and writes what it finds into a decision.
class OutputChoice {
 public:
  OutputChoice(const Situation& situation, Decision& decision) : situation_(situation), decision_(decision) {}

  bool take(VkSurfaceFormatKHR format, Encoding encoding) {
    for (const Situation::Offer& offer : situation_.offers) {
      if (!same(offer.format, format)) continue;
      met_unwritable_ |= !offer.route;
      if (!offer.route) continue;
      decision_.output = format;
      decision_.route = *offer.route;
      decision_.target = {.encoding = encoding, .bits = offer.route->bits, .alpha = situation_.alpha};
      return true;
    }
    return false;
  }

  bool take(Encoding encoding) {
    return std::ranges::any_of(kCandidates, [&](const Candidate& candidate) {
      return candidate.encoding == encoding && take(candidate.format, encoding);
    });
  }

  bool take_hdr(EncodingChoice wish) {
    return (wish == EncodingChoice::scrgb && take(Encoding::scrgb)) || take(Encoding::hdr10) ||
           take(Encoding::scrgb) || take_described();
  }

  /// Whether a format was listed, but passed over.
  bool met_unwritable() const { return met_unwritable_; }

 private:
  bool take_described() {
    if (!layer_may_describe(situation_)) return false;
    return decision_.layer_describes = std::ranges::any_of(kDescribedFormats, [&](VkFormat format) {
             return take({format, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}, Encoding::hdr10);
           });
  }

  const Situation& situation_;
  Decision& decision_;
  bool met_unwritable_ = false;
};

}  // namespace

Decision decide(const Situation& situation, const LoadedSettings& loaded, const WindowState& window) {
  const Settings& settings = loaded.settings;
  const Ownership ownership = find_ownership(situation);
  Decision decision{.source = ownership.source.value_or(Source{}),
                    .wine_describes = ownership.stays_with_wine};
  decision.source.size = situation.size;
  OutputChoice output(situation, decision);
  const auto untouched = [&](std::string reason) {
    decision.reason = std::move(reason);
    return decision;
  };
  const auto lifted = [&](Mode mode) {
    decision.mode = mode;
    return decision;
  };
  const auto without_hdr = [&] {
    return untouched(output.met_unwritable() ? kUnwritable : why_no_hdr(situation, window.report));
  };

  // The driver cannot show a format that it did not list, so such a swapchain is never left alone.
  if (!settings.enabled && !situation.layer_offered) return untouched(why_off(loaded));
  if (!situation.obstacle.empty()) return untouched(situation.obstacle);
  if (!ownership.obstacle.empty()) {
    decision.in_doubt = true;
    return untouched(ownership.obstacle);
  }
  if (!ownership.source)
    return untouched(strf("hdrlift cannot read its format ({}).", describe(situation.asked)));

  const bool monitor_is_hdr = !window.report || window.report->hdr;
  if (decision.wine_describes) {
    const Encoding encoding = decision.source.transfer == Transfer::pq ? Encoding::hdr10 : Encoding::scrgb;
    if (settings.output.simulate)
      return untouched("Wine describes this window as HDR, so it cannot show a preview.");
    return monitor_is_hdr && output.take(situation.asked, encoding) ? lifted(Mode::tonemap) : without_hdr();
  }
  if (settings.output.simulate)
    return output.take(Encoding::sdr) ? lifted(Mode::simulate) : untouched(kUnwritable);

  if (!decision.source.is_sdr()) {
    if (monitor_is_hdr && output.take_hdr(settings.output.encoding)) return lifted(Mode::tonemap);
    const bool maps_down = situation.layer_offered || settings.tonemap.offer_hdr;
    return maps_down && output.take(Encoding::sdr) ? lifted(Mode::tonemap) : without_hdr();
  }
  // gamescope would take an HDR swapchain past Wine's copy, and show it in the wrong place or not at all.
  if (window.offscreen) {
    decision.must_be_sdr = true;
    return untouched(
        "Wine copies this window into another, and that copy carries only SDR. Try the game's full-screen "
        "mode.");
  }
  if ((monitor_is_hdr || situation.tries_hdr) && output.take_hdr(settings.output.encoding))
    return lifted(Mode::expand);
  if (settings.tonemap.offer_hdr)
    return untouched("the screen is SDR, and so is the game. Turn on HDR in the game to see it tone mapped.");
  return without_hdr();
}

double scrgb_nits(const Situation& situation, const Settings& settings, Compositor compositor) {
  // HDR on X11 is gamescope's. It and Hyprland follow Windows, whatever the driver.
  const bool x11 = situation.platform == Platform::x11 || situation.platform == Platform::xwayland;
  const bool is_white = situation.is_mesa && !x11 && compositor != Compositor::hyprland;
  return settings.output.scrgb_nits.value_or(is_white ? kReferenceWhiteNits : kScrgbWindowsNits);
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
