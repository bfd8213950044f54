#include "core/base/text.hpp"
#include "core/settings/section.hpp"

namespace hdrlift {
namespace {

ExpandLook preset_look(ExpandPreset preset) {
  switch (preset) {
    case ExpandPreset::subtle: return {.strength = 0.4};
    case ExpandPreset::vivid:
      return {.strength = 1.6, .lift_start = 0.2, .daylight = 0.6, .contrast = 1.05, .widen_gamut = 0.5};
    case ExpandPreset::natural: break;
  }
  return {};
}

bool is_number(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// A format, a size or a place in the frame.
bool is_part_of_name(std::string_view part) {
  const size_t by = part.find('x');
  if (by != std::string_view::npos) return is_number(part.substr(0, by)) && is_number(part.substr(by + 1));
  constexpr std::string_view kFormats[] = {"rgba16f", "rgba32f", "rg11b10f", "rgb9e5",
                                           "rgb10a2", "bgr10a2", "rgba16"};
  return is_number(part) || std::ranges::count(kFormats, part) > 0;
}

bool are_image_names(std::string_view text) {
  return std::ranges::all_of(split(lower(text), ','), [](const std::string& name) {
    return trim(name).empty() || std::ranges::all_of(split(trim(name), '-'), is_part_of_name);
  });
}

}  // namespace

ExpandLook ExpandSettings::look() const {
  const ExpandLook base = preset_look(preset);
  return {.strength = strength.value_or(base.strength),
          .lift_start = lift_start.value_or(base.lift_start),
          .daylight = daylight.value_or(base.daylight),
          .contrast = contrast.value_or(base.contrast),
          .saturation = saturation.value_or(base.saturation),
          .widen_gamut = widen_gamut.value_or(base.widen_gamut)};
}

void add_expand_keys(std::vector<Key>& table) {
  using S = ExpandSettings;
  Section section(table, "expand", &Settings::expand);
  section.choice("method", &S::method, {"none", "curve", "bt2446a", "adaptive"},
                 "How SDR is expanded to HDR. Only adaptive tells lights from the HUD and from large bright "
                 "areas; curve and bt2446a treat every pixel alike.");
  section.choice("preset", &S::preset, {"natural", "subtle", "vivid"},
                 "Sets strength, lift_start, daylight, contrast, saturation and widen_gamut together. Each "
                 "of those that is set "
                 "wins over it.");
  section.number("strength", &S::strength, {0, 3}, 1,
                 "How much light is added to highlights: 0 is the SDR picture, and 1 is natural.");
  section.number("highlight_nits", &S::highlight_nits, {80, 10000}, 600,
                 "A cap on highlights. It never dims white. When not set, the display's peak.");
  section.number("lift_start", &S::lift_start, {0.1, 0.8}, 0.3,
                 "Where the lift starts, as a part of white's light. Anything darker stays as it is in SDR.");
  section.number(
      "daylight", &S::daylight, {0, 2}, 0,
      "Lifts sunlit surfaces and skies, also where nothing clips. 0 leaves that to the game's lights.");
  section.number("contrast", &S::contrast, {0.5, 1.5}, 1,
                 "Contrast about middle grey; 1 changes nothing. Black and white stay where they are.");
  section.number("saturation", &S::saturation, {0, 2}, 1, "0 is grey, and 1 changes nothing.");
  section.number("widen_gamut", &S::widen_gamut, {0, 1}, 0,
                 "Stretches vivid colours toward the panel's gamut, and spares skin and greys. 0 is off.");
  section.choice("sdr_transfer", &S::sdr_transfer, {"gamma22", "srgb", "bt1886"},
                 "The SDR monitor that the game was made for.");
  section.flag("deband", &S::deband, "Smooths the steps of 8-bit gradients.");
  section.flag("protect_hud", &S::protect_hud, "Finds text, bars and crosshairs, and keeps them at white.");
  section.number("hud_brightness", &S::hud_brightness, {0.25, 3},
                 "The HUD's light, as a multiple of what it is in SDR.");
  section.number("hud_nits", &S::hud_nits, {20, 1000}, 150,
                 "The light of a white HUD, in nits. When it is set, it wins over hud_brightness.");
  section.rects("hud_rects", &S::hud_rects, {0.02, 0.85, 0.25, 0.12},
                "Up to 64 parts of the screen that are always HUD, each as x, y, width and height in "
                "fractions of the screen from its top left corner.");
  section.choice(
      "scene", &S::scene, {"auto", "off"},
      "With auto, adaptive takes the true light from the game's own scene buffer wherever that "
      "explains the frame, and guesses elsewhere. With off it only guesses, and from the game's "
      "next start on leaves its commands alone. A game that started with it off needs a restart to read.");
  section.number(
      "scene_color", &S::scene_color, {0, 1},
      "How much of the scene's colour a clipped highlight takes while the scene is read. With 0 it "
      "keeps the colour that it has in SDR.");
  constexpr const char* kNames = "names such as rgba16f-1920x1080-2 or rgba16f-2, with commas between";
  section.text(
      "scene_pin", &S::scene_pin, kNames, are_image_names, "rgba16f-2",
      "Only these of the game's images may be its scene buffer. `hdrlift status --images` lists their names; "
      "any part of a name may be left out.");
  section.text("scene_exclude", &S::scene_exclude, kNames, are_image_names, "rg11b10f",
               "These of the game's images are never its scene buffer.");
}

}  // namespace hdrlift
