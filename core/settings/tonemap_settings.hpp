#pragma once

#include <optional>

#include "core/color/tonemap.hpp"
#include "core/settings/key.hpp"

namespace hdrlift {

/// [tonemap]: how an HDR game is fitted to the display.
struct TonemapSettings {
  ToneOperator tone_operator = ToneOperator::hgig;
  std::optional<double> source_peak_nits;
  bool use_metadata = true;
  /// In multiples of SDR white.
  std::optional<double> white_point;
  bool clamp_at_white = false;
  bool offer_hdr = false;

  bool operator==(const TonemapSettings&) const = default;
};

/// [grade]: optional changes to the look, for SDR and HDR games alike.
struct GradeSettings {
  std::optional<double> exposure_stops;
  bool adaptation = false;
  /// A fraction of SDR white.
  double adaptation_target = 0.1;
  double adaptation_limit_stops = 2;
  double adaptation_to_light_seconds = 0.5;
  double adaptation_to_dark_seconds = 2;
  bool bloom = false;
  double bloom_strength = 0.15;
  /// In multiples of SDR white.
  double bloom_threshold = 0.7;
  /// A fraction of the picture's shorter side.
  double bloom_radius = 0.05;
  std::string lut;
  double lut_strength = 1;

  bool operator==(const GradeSettings&) const = default;
};

void add_tonemap_keys(std::vector<Key>& table);

}  // namespace hdrlift
