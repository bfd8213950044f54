#include <algorithm>
#include <array>

#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/display/calibration.hpp"
#include "core/settings/value.hpp"
#include "tools/calibrate/interactive.hpp"
#include "tools/cli/display_choice.hpp"

namespace hdrlift {
namespace {

struct LevelOption {
  const char* option;
  const char* key;
  const char* name;
  std::optional<double> Levels::*level;
  std::string DisplaySources::*source;
};

constexpr std::array<LevelOption, 3> kLevels{{
    {"--peak", "display.peak_nits", "peak", &Levels::peak_nits, &DisplaySources::peak},
    {"--full-frame", "display.full_frame_nits", "full frame", &Levels::full_frame_nits,
     &DisplaySources::full_frame},
    {"--black", "display.black_nits", "black", &Levels::black_nits, &DisplaySources::black},
}};

DesktopDisplay target_display(const Arguments& arguments, const DisplaySettings& settings) {
  const std::vector<DesktopDisplay> displays = chosen_displays(arguments, settings);
  std::vector<std::string> rivals;
  for (const DesktopDisplay& display : displays) {
    if (display.hdr() == displays.front().hdr()) rivals.push_back(display.title());
  }
  if (rivals.size() > 1)
    throw Error("there are several monitors: {}. Choose one with --monitor CONNECTOR", join(rivals, ", "));
  if (displays.front().detected.calibration_file.empty()) {
    throw Error(
        "cannot tell which monitor {} is. Give its levels together with --edid /sys/class/drm/CONNECTOR/edid",
        displays.front().title());
  }
  return displays.front();
}

/// The stored levels, with those on the command line in their place.
Levels given_levels(const Arguments& arguments, const Path& file) {
  const bool all =
      std::ranges::all_of(kLevels, [&](const LevelOption& one) { return arguments.has(one.option); });
  Levels levels = all ? Levels{} : read_calibration(file);
  for (const LevelOption& one : kLevels) {
    const auto text = arguments.value(one.option);
    if (!text) continue;
    try {
      const Value value = parse_value(require_key(one.key), *text, {});
      levels.*one.level =
          std::holds_alternative<double>(value) ? std::optional(std::get<double>(value)) : std::nullopt;
    } catch (const Error& error) {
      throw Error("{}: {}", one.option, error.what());
    }
  }
  return levels;
}

void reset(const DesktopDisplay& display) {
  const Path& file = display.detected.calibration_file;
  std::error_code problem;
  const bool removed = std::filesystem::remove(file, problem);
  if (problem) throw Error("{}: cannot remove it: {}", file.string(), problem.message());
  print(
      strf("{}: {}\n", display.title(), removed ? "removed its calibration." : "there was no calibration."));
}

void store(const DesktopDisplay& display, const Levels& levels) {
  const DetectedDisplay& detected = display.detected;
  write_calibration(detected.calibration_file, detected.monitor ? detected.name : "A display with no EDID",
                    levels);
  std::vector<std::string> parts;
  for (const LevelOption& one : kLevels) {
    if (!(levels.*one.level)) continue;
    parts.push_back(strf("{} {:.5g} nits", one.name, *(levels.*one.level)));
    if (detected.sources.*one.source == "settings")
      log::warning("your settings give the {} level too, and win over it; `hdrlift config show` says where",
                   one.name);
  }
  print(strf("{}: {}.\nSaved in {}. Running games pick it up.\n", display.title(), join(parts, ", "),
             detected.calibration_file.string()));
}

int run_calibrate(const Arguments& arguments) {
  const bool given =
      std::ranges::any_of(kLevels, [&](const LevelOption& one) { return arguments.has(one.option); });
  if (given && arguments.has("--reset"))
    throw Error("--reset removes the calibration, so it takes no levels");
  const DesktopDisplay display = target_display(arguments, command_settings(arguments).display);

  std::optional<Levels> levels = Levels{};
  if (given) {
    levels = given_levels(arguments, display.detected.calibration_file);
  } else if (!arguments.has("--reset")) {
    if (arguments.has("--edid"))
      throw Error(
          "the window calibrates an attached monitor. With --edid, give --peak, --full-frame or --black");
    levels = calibrate::measure(display);
  }

  if (!levels) {
    print("Cancelled; nothing was changed.\n");
    return 1;
  }
  if (levels->empty()) {
    reset(display);
  } else {
    store(display, *levels);
  }
  return 0;
}

}  // namespace

std::vector<Command> calibrate_commands() {
  return {
      {.name = "calibrate",
       .summary = "Finds the display's peak, full-frame and black levels by eye.",
       .description =
           "Shows HGiG's three checkerboards in a full-screen HDR10 window. On each, step the level with the "
           "arrow keys or a gamepad until the squares just vanish. The result is stored for that display, "
           "and "
           "running games pick it up. With a level or --reset, no window opens.",
       .options = {{"--peak", "Stores this peak (MaxTML). \"auto\" forgets it.", "NITS"},
                   {"--full-frame", "Stores this full-frame level (MaxFFTML).", "NITS"},
                   {"--black", "Stores this black level (MinTML).", "NITS"},
                   {"--reset", "Removes the display's calibration."},
                   monitor_option(),
                   edid_option()},
       .run = run_calibrate}};
}

}  // namespace hdrlift
