#include "core/render/tonemap/tonemap.hpp"

#include "core/color/gamut.hpp"
#include "core/render/source_light.hpp"
#include "spirv/interface.h"
#include "spirv/tonemap_measure.h"
#include "spirv/tonemap_picture.h"
#include "spirv/tonemap_resolve.h"

namespace hdrlift {
namespace {

using enum ToneOperator;

constexpr Extent kMeasuredByGroup{256, 32};

/// The gamut that the picture is fitted to. Its white stays D65, whatever the panel's own is, so that the
/// game's greys are greys.
Primaries fitted_primaries(const PlanInput& input) {
  if (input.target.encoding == Encoding::sdr) return kBt709;
  Primaries panel = input.display.primaries;
  panel.white = kD65;
  return luminance_weights(panel).min() > 0 ? panel : kBt2020;
}

bool can_leave_gamut(const PlanInput& input, const Primaries& primaries) {
  const Transfer transfer = input.source.transfer;
  if (transfer == Transfer::linear || transfer == Transfer::extended_srgb || input.assets.lut) return true;
  const auto [red, green, blue] = convert_primaries(input.source.primaries, primaries).rows;
  return std::min({red.min(), green.min(), blue.min()}) < -1e-6;
}

/// The brightest light that the operator makes.
double operator_peak(const PlanInput& input) {
  const TonemapSettings& settings = input.settings.tonemap;
  const ToneOperator chosen = settings.tone_operator;
  if (chosen == filmic || chosen == aces || (chosen == linear && settings.clamp_at_white)) return 1;
  return std::min(input.display.headroom(), kPqPeakNits / input.display.signal_white_nits());
}

/// 0 for an operator that works from the source's peak.
double white_point(const TonemapSettings& settings, double peak) {
  const double for_film = settings.white_point.value_or(kFilmWhitePoint);
  switch (settings.tone_operator) {
    case reinhard: return settings.white_point.value_or(0);
    // As in Godot. Below 2, the shoulder would have to bend upward to reach the peak.
    case agx: return std::max(for_film, 2.0) * peak;
    case filmic:
    case aces: return for_film;
    default: return 0;
  }
}

glsl::Tonemap tonemap_block(const PlanInput& input, const Primaries& primaries) {
  const TonemapSettings& settings = input.settings.tonemap;
  const Display& display = input.display;
  const double white_nits = source_white_nits(input);
  const double peak = operator_peak(input);
  const std::optional<double> stated = stated_peak(input);
  // A wide-gamut SDR game keeps its black and its white, as any SDR game does. An SDR signal's black is the
  // screen's own already.
  const bool sdr_game = input.source.transfer == Transfer::sdr;
  const double black =
      sdr_game || is_sdr_screen(input) ? 0 : std::min(display.black_nits / display.white_nits, peak / 2);
  const double full_frame = std::clamp(display.full_frame_headroom(), 1e-3, peak);
  const CurveSpace space = curve_space(settings.tone_operator, primaries);
  const Gamut gamut(primaries);
  return {
      .to_light = block_matrix(source_to_light(input, primaries)),
      .to_bt2020 = block_matrix(convert_primaries(primaries, kBt2020)),
      .into_curve_space = block_matrix(space.into),
      .from_curve_space = block_matrix(space.back),
      .gamut = {.to_cones = block_matrix(gamut.to_cones),
                .from_cones = block_matrix(gamut.from_cones),
                .luminance = gamut.luminance},
      .stated_peak = static_cast<float>(stated.value_or(0)),
      .measured_limit = static_cast<float>(stated.value_or(kPqPeakNits / white_nits)),
      .white_point = static_cast<float>(white_point(settings, peak)),
      .peak = static_cast<float>(peak),
      .full_frame = static_cast<float>(sdr_game ? std::max(full_frame, 1.0) : full_frame),
      .black = static_cast<float>(black),
      .game_white = static_cast<float>(sdr_game ? 1 : kReferenceWhiteNits / white_nits),
      .pq_white = static_cast<float>(white_nits / kPqPeakNits),
  };
}

}  // namespace

Picture plan_tonemap(const PlanInput& input, Plan& plan) {
  const ToneOperator chosen = input.settings.tonemap.tone_operator;
  const Primaries primaries = fitted_primaries(input);
  const glsl::Tonemap block = tonemap_block(input, primaries);
  plan.uniforms.stage = bytes_of(block);

  std::map<uint32_t, uint32_t> constants = source_constants(input);
  constants[glsl::constant::kOperator] = static_cast<uint32_t>(chosen);
  constants[glsl::constant::kCompressGamut] = can_leave_gamut(input, primaries);
  constants[glsl::constant::kPaleHighlights] = is_sdr_screen(input);
  Program& program = plan.program;
  const Binding tallies = glsl::slot::tallies(program.add_buffer("tonemap tallies", sizeof(glsl::Tallies)));
  const Binding curve =
      glsl::slot::current_curve(program.add_buffer("tonemap curve", sizeof(glsl::CurrentCurve)));
  program.analysis.push_back({.name = "tonemap measure",
                              .shader = {shaders::tonemap_measure},
                              .constants = constants,
                              .bindings = {tallies},
                              .groups = groups_for(input.source.size, kMeasuredByGroup)});
  program.analysis.push_back({.name = "tonemap resolve",
                              .shader = {shaders::tonemap_resolve},
                              .constants = constants,
                              .bindings = {tallies, curve},
                              .groups = {1, 1}});

  const bool stays_sdr =
      input.source.transfer == Transfer::sdr && (chosen == hgig || chosen == bt2390 || chosen == linear);
  const double max_light = stays_sdr ? 1 : operator_peak(input);
  const double full_frame = std::max(input.display.full_frame_headroom(), stays_sdr ? 1.0 : 0.0);
  return {.pass = {.name = "tonemap",
                   .shader = {shaders::tonemap_picture},
                   .constants = constants,
                   .bindings = {curve}},
          .tile = kRunTile,
          .primaries = primaries,
          .max_light = max_light,
          .max_mean_light = chosen == hgig ? std::min(full_frame, max_light) : max_light};
}

}  // namespace hdrlift
