#include "core/settings/section.hpp"

namespace hdrlift {
namespace {

void add_grade_keys(std::vector<Key>& table) {
  using S = GradeSettings;
  Section section(table, "grade", &Settings::grade);
  section.number("exposure_stops", &S::exposure_stops, {-6, 6}, 0.5,
                 "Brightens or darkens the whole picture. Each stop doubles the light.");
  section.flag("adaptation", &S::adaptation,
               "Eye adaptation: dark scenes slowly brighten, and bright scenes darken.");
  section.number("adaptation_target", &S::adaptation_target, {0.01, 1},
                 "The level that a scene's average moves toward, as a fraction of SDR white.");
  section.number("adaptation_limit_stops", &S::adaptation_limit_stops, {0, 6},
                 "The most that adaptation brightens or darkens a scene.");
  section.number("adaptation_to_light_seconds", &S::adaptation_to_light_seconds, {0, 60},
                 "The time to get about two thirds of the way used to a brighter scene.");
  section.number("adaptation_to_dark_seconds", &S::adaptation_to_dark_seconds, {0, 60},
                 "The time to get about two thirds of the way used to a darker scene.");
  section.flag("bloom", &S::bloom, "Adds a glow around bright things.");
  section.number("bloom_strength", &S::bloom_strength, {0, 1},
                 "The share of a bright thing's light that is added again as glow.");
  section.number(
      "bloom_threshold", &S::bloom_threshold, {0, 10},
      "The level from which things glow, in multiples of SDR white. An SDR game has nothing above 1.");
  section.number("bloom_radius", &S::bloom_radius, {0.02, 0.1},
                 "How far the glow reaches, as a fraction of the picture's shorter side.");
  section.path("lut", &S::lut, "~/luts/warm.cube",
               "A colour look-up table made for SDR: a .cube or .3dl file, or a picture of a strip, a grid "
               "or a Hald table.");
  section.number("lut_strength", &S::lut_strength, {0, 1}, "How much of the table's change is applied.");
}

}  // namespace

void add_tonemap_keys(std::vector<Key>& table) {
  using S = TonemapSettings;
  Section section(table, "tonemap", &Settings::tonemap);
  section.choice("operator", &S::tone_operator,
                 {"hgig", "bt2390", "linear", "reinhard", "agx", "exposure", "filmic", "aces"},
                 "The curve that fits an HDR game to the display. hgig and bt2390 roll off only highlights, "
                 "linear clips them, and the others change the look.");
  section.number(
      "source_peak_nits", &S::source_peak_nits, {80, 10000}, 4000,
      "The brightest level in the game's picture. From the game's metadata, else measured, when not set.");
  section.flag(
      "use_metadata", &S::use_metadata,
      "Takes the peak from the game's HDR metadata. Turn it off for a game that states a wrong one.");
  section.number(
      "white_point", &S::white_point, {1, 100}, 8,
      "The level that reinhard, agx, filmic and aces make brightest, in multiples of SDR white. When "
      "not set, the source's peak for reinhard and 16.29 for the others.");
  section.flag("clamp_at_white", &S::clamp_at_white,
               "Makes the linear operator clip at SDR white, and not at the display's peak.");
  section.flag("offer_hdr", &S::offer_hdr,
               "Offers HDR formats to the game on a screen that has none, and tone maps them down to SDR. "
               "Read when the game starts.");
  add_grade_keys(table);
}

}  // namespace hdrlift
