#pragma once

#include "core/render/plan.hpp"

/// What a game's signal means on this display. Pure functions, shared by the tone mapper and the grade.
namespace hdrlift {

/// An SDR screen shown as what it is, and not as the preview of an HDR display.
bool is_sdr_screen(const PlanInput& input);

/// The nits in an HDR game's signal that become white. On an HDR display this keeps the game's nits as they
/// are, whatever SDR white is. An SDR screen has no nits, and shows reference white as its own.
double source_white_nits(const PlanInput& input);

/// From what decode_source() of shaders/common/source_light.glsl returns, to light in `primaries` with white
/// at 1.
Matrix source_to_light(const PlanInput& input, const Primaries& primaries);

/// The specialization constants of shaders/common/source_light.glsl.
std::map<uint32_t, uint32_t> source_constants(const PlanInput& input);

/// The brightest level that a game's metadata states, when it can be believed.
std::optional<double> plausible_peak_nits(const HdrMetadata& metadata);

/// The source's peak in units of white: from its format, the settings or the metadata. Nothing when it has to
/// be measured.
std::optional<double> stated_peak(const PlanInput& input);

}  // namespace hdrlift
