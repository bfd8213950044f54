#include "core/display/resolve.hpp"

#include <algorithm>
#include <array>

namespace hdrlift {
namespace {

// HGiG, "For a Better HDR Gaming Experience" 1.1: categories 1 to 4.
constexpr std::array<Levels, 4> kCategories{
    {{600, 600, 0.1}, {1000, 600, 0.1}, {4000, 600, 0.1}, {10000, 600, 0}}};
constexpr int kUnknownCategory = 2;
constexpr double kDimmestWhiteNits = 1;
constexpr double kBrightestBlackNits = 5;

/// False for NaN too.
bool is_white(double nits) {
  return nits >= kDimmestWhiteNits && nits <= kPqPeakNits;
}

void fill_from_category(Claim& claim) {
  if (!claim.category || *claim.category < 1 || *claim.category > static_cast<int>(kCategories.size()))
    return;
  for (const auto level : {&Levels::peak_nits, &Levels::full_frame_nits, &Levels::black_nits}) {
    if (!(claim.levels.*level)) claim.levels.*level = kCategories.at(*claim.category - 1).*level;
  }
}

/// A value and the index of its claim: the lower, the stronger.
struct Choice {
  double nits = 0;
  size_t claim = 0;
};

template <typename Get, typename Possible>
Choice choose(const std::vector<Claim>& claims, Get get, Possible possible) {
  for (size_t index = 0;; ++index) {
    const std::optional<double> nits = get(claims.at(index));
    if (nits && possible(*nits)) return {*nits, index};
  }
}

double cross(const Chromaticity& origin, const Chromaticity& a, const Chromaticity& b) {
  return (a.x - origin.x) * (b.y - origin.y) - (a.y - origin.y) * (b.x - origin.x);
}

}  // namespace

double gamut_area(const Primaries& primaries) {
  const std::array corners{primaries.red, primaries.green, primaries.blue};
  double area = 0;
  for (size_t index = 0; index < corners.size(); ++index) {
    const Chromaticity& corner = corners.at(index);
    const double part = cross(kD65, corner, corners.at((index + 1) % corners.size())) / 2;
    // Rounding in an EDID can put a spectral red just past x + y = 1.
    if (!(part > 1e-3 && corner.x > 0 && corner.y > 0 && corner.x + corner.y < 1.01)) return 0;
    area += part;
  }
  const bool in_order = primaries.red.x > kD65.x && primaries.green.y > kD65.y && primaries.blue.y < kD65.y;
  return in_order ? area : 0;
}

bool is_signal_gamut(const Primaries& primaries) {
  return gamut_area(primaries) >= 0.99 * gamut_area(kBt2020);
}

Claim settings_claim(const DisplaySettings& settings) {
  return {.source = "settings",
          .levels = {settings.peak_nits, settings.full_frame_nits, settings.black_nits},
          .category = settings.category,
          .white_nits = settings.white_nits};
}

Claim compositor_claim(const CompositorReport& report) {
  Claim claim{.source = "compositor",
              .white_nits = report.sdr_white_nits ? report.sdr_white_nits : report.reference_nits};
  // Mutter and wlroots give the whole range of PQ, from 0.005 to 10000, whatever the monitor is.
  if (report.peak_nits && *report.peak_nits < kPqPeakNits) {
    claim.levels.peak_nits = report.peak_nits;
    claim.levels.black_nits = report.black_nits;
  }
  if (report.full_frame_nits < kPqPeakNits) claim.levels.full_frame_nits = report.full_frame_nits;
  if (report.primaries && !is_signal_gamut(*report.primaries)) claim.primaries = report.primaries;
  return claim;
}

ResolvedDisplay resolve_display(std::vector<Claim> claims, std::optional<double> reference_nits) {
  claims.push_back({.source = "default",
                    .category = kUnknownCategory,
                    .white_nits = kReferenceWhiteNits,
                    .primaries = kBt2020});
  const std::vector<Claim> stated = claims;
  for (Claim& claim : claims) fill_from_category(claim);

  Choice peak = choose(
      claims, [](const Claim& claim) { return claim.levels.peak_nits; }, is_white);
  Choice full_frame = choose(
      claims, [](const Claim& claim) { return claim.levels.full_frame_nits; }, is_white);
  Choice white = choose(
      claims, [](const Claim& claim) { return claim.white_nits; }, is_white);

  // Whoever measured a full frame has shown that the peak is at least that. A category has not.
  const bool measured = stated[full_frame.claim].levels.full_frame_nits.has_value();
  if (measured && full_frame.claim < peak.claim && full_frame.nits > peak.nits) peak = full_frame;
  // White is a wish, and outweighs only a peak that is a guess.
  if (peak.claim == claims.size() - 1 && white.nits > peak.nits) peak = white;

  const double signal_scale =
      reference_nits && is_white(*reference_nits) ? kReferenceWhiteNits / *reference_nits : 1;
  peak.nits = std::min(peak.nits, kPqPeakNits / signal_scale);
  if (full_frame.nits > peak.nits) full_frame = peak;
  if (white.nits > peak.nits) white = peak;

  const Choice black = choose(
      claims, [](const Claim& claim) { return claim.levels.black_nits; },
      [&](double nits) {
        return nits >= 0 && nits <= kBrightestBlackNits && nits < std::min(full_frame.nits, white.nits);
      });

  const Claim& gamut = *std::find_if(claims.begin(), claims.end(), [](const Claim& claim) {
    return claim.primaries && gamut_area(*claim.primaries) > 0;
  });
  Primaries primaries = *gamut.primaries;
  // The signal's white is D65 whatever the panel's own is, and grey must stay grey in the panel's gamut.
  primaries.white = kD65;

  return {{peak.nits, full_frame.nits, black.nits, white.nits, primaries, signal_scale},
          {claims[peak.claim].source, claims[full_frame.claim].source, claims[black.claim].source,
           claims[white.claim].source, gamut.source}};
}

ResolvedDisplay resolve_described_display(const DisplaySettings& settings) {
  return resolve_display({settings_claim(settings)});
}

ResolvedDisplay resolve_sdr_display(const CompositorReport& report) {
  const double white = report.reference_nits && is_white(*report.reference_nits) ? *report.reference_nits
                                                                                 : kReferenceWhiteNits;
  return resolve_display({{.source = "compositor",
                           .levels = {white, white, report.black_nits},
                           .white_nits = white,
                           .primaries = report.primaries},
                          {.source = "default", .primaries = kBt709}},
                         white);
}

}  // namespace hdrlift
