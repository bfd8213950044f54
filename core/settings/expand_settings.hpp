#pragma once

#include <optional>

#include "core/color/transfer.hpp"
#include "core/settings/key.hpp"

namespace hdrlift {

/// The values are shared with the shaders.
enum class ExpandMethod { none, curve, bt2446a, adaptive };

enum class ExpandPreset { natural, subtle, vivid };

enum class SceneChoice { automatic, off };

/// The numbers that a preset stands for. The defaults are neutral.
struct ExpandLook {
  double strength = 1;
  double lift_start = 0.3;
  double daylight = 0;
  double contrast = 1;
  double saturation = 1;
  double widen_gamut = 0;
};

/// [expand]: how an SDR game is shown in HDR.
struct ExpandSettings {
  ExpandMethod method = ExpandMethod::adaptive;
  ExpandPreset preset = ExpandPreset::natural;
  std::optional<double> strength;
  std::optional<double> highlight_nits;
  std::optional<double> lift_start;
  std::optional<double> daylight;
  std::optional<double> contrast;
  std::optional<double> saturation;
  std::optional<double> widen_gamut;
  SdrTransfer sdr_transfer = SdrTransfer::gamma22;
  bool deband = true;
  bool protect_hud = true;
  double hud_brightness = 1;
  std::optional<double> hud_nits;
  std::vector<ScreenRect> hud_rects;
  SceneChoice scene = SceneChoice::automatic;
  double scene_color = 0.5;
  /// Names of candidates, as `hdrlift status --images` lists them, with commas between.
  std::string scene_pin;
  std::string scene_exclude;

  bool reads_scene() const { return scene == SceneChoice::automatic && method == ExpandMethod::adaptive; }

  /// The preset, with each number that is set in its place.
  ExpandLook look() const;
  bool operator==(const ExpandSettings&) const = default;
};

void add_expand_keys(std::vector<Key>& table);

}  // namespace hdrlift
