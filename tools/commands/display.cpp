#include <nlohmann/json.hpp>

#include "core/base/log.hpp"
#include "tools/cli/display_choice.hpp"

namespace hdrlift {
namespace {

using Json = nlohmann::ordered_json;

template <typename Type>
Json or_null(const std::optional<Type>& value) {
  return value ? Json(*value) : Json();
}

Json primaries_json(const std::optional<Primaries>& primaries) {
  if (!primaries) return {};
  const auto point = [](const Chromaticity& xy) { return Json::array({xy.x, xy.y}); };
  return {{"red", point(primaries->red)},
          {"green", point(primaries->green)},
          {"blue", point(primaries->blue)},
          {"white", point(primaries->white)}};
}

Json edid_json(const Edid& edid) {
  return {{"manufacturer", edid.manufacturer},
          {"product_code", edid.product_code},
          {"name", or_null(edid.name)},
          {"pq", edid.pq},
          {"peak_nits", or_null(edid.levels.peak_nits)},
          {"full_frame_nits", or_null(edid.levels.full_frame_nits)},
          {"black_nits", or_null(edid.levels.black_nits)}};
}

Json compositor_json(const CompositorReport& report) {
  return {{"hdr", report.hdr},
          {"peak_nits", or_null(report.peak_nits)},
          {"full_frame_nits", or_null(report.full_frame_nits)},
          {"black_nits", or_null(report.black_nits)},
          {"reference_nits", or_null(report.reference_nits)}};
}

std::vector<std::string> warnings_of(const DetectedDisplay& detected) {
  std::vector<std::string> warnings = detected.problems;
  if (detected.monitor) {
    for (const std::string& warning : detected.monitor->edid.warnings)
      warnings.push_back(strf("{}: {}", detected.monitor->edid_file.string(), warning));
  }
  return warnings;
}

double headroom_of(const DesktopDisplay& shown) {
  return shown.on_sdr_desktop ? 1 : shown.detected.display.headroom();
}

Json display_json(const DesktopDisplay& shown) {
  const DetectedDisplay& detected = shown.detected;
  const Display& display = detected.display;
  const DisplaySources& sources = detected.sources;
  return {{"version", 1},
          {"connector", shown.connector.empty() ? Json() : Json(shown.connector)},
          {"edid", detected.monitor ? edid_json(detected.monitor->edid) : Json()},
          {"compositor", shown.report ? compositor_json(*shown.report) : Json()},
          {"resolved",
           {{"peak_nits", display.peak_nits},
            {"full_frame_nits", display.full_frame_nits},
            {"black_nits", display.black_nits},
            {"white_nits", display.white_nits}}},
          {"primaries", primaries_json(display.primaries)},
          {"sources",
           {{"peak_nits", sources.peak},
            {"full_frame_nits", sources.full_frame},
            {"black_nits", sources.black},
            {"white_nits", sources.white},
            {"primaries", sources.primaries}}},
          {"headroom", headroom_of(shown)},
          {"sdr_desktop", shown.on_sdr_desktop},
          {"signal_scale", display.signal_scale},
          {"calibration_file",
           detected.calibration_file.empty() ? Json() : Json(detected.calibration_file.string())},
          {"warnings", warnings_of(detected)}};
}

std::string nits_text(double nits) {
  return nits >= 10 ? strf("{:.0f} nits", nits) : strf("{:.2g} nits", nits);
}

std::string stated_text(const Levels& levels) {
  if (levels.empty()) return "no luminance";
  std::vector<std::string> parts;
  if (levels.peak_nits) parts.push_back("peak " + nits_text(*levels.peak_nits));
  if (levels.full_frame_nits) parts.push_back("full frame " + nits_text(*levels.full_frame_nits));
  if (levels.black_nits) parts.push_back("black " + nits_text(*levels.black_nits));
  return join(parts, ", ");
}

std::string advice_for(const DesktopDisplay& shown) {
  const DetectedDisplay& detected = shown.detected;
  if (shown.on_sdr_desktop) {
    return "This desktop is SDR: its compositor has no colour management, so games stay in SDR. `hdrlift "
           "doctor` says what it needs.";
  }
  if (shown.hdr_on_demand)
    return "Hyprland turns HDR on for a full-screen game, unless its render:cm_auto_hdr is 0.";
  if (shown.report && !shown.report->hdr)
    return "This monitor is in SDR mode, so games stay in SDR. Turn HDR on in the desktop's display "
           "settings.";
  if (detected.sources.peak != "default") return "";
  if (!shown.report && detected.monitor && !detected.monitor->edid.pq)
    return "This EDID offers no HDR. Some displays offer it only once it is turned on in their own menu.";
  return "Nothing states this display's peak, so HGiG category 2 is assumed. `hdrlift calibrate` finds it.";
}

const char* mode_text(const DesktopDisplay& shown) {
  if (shown.on_sdr_desktop) return ", on an SDR desktop";
  if (!shown.report) return "";
  return shown.report->hdr ? ", in HDR mode" : ", in SDR mode";
}

std::string display_text(const DesktopDisplay& shown) {
  const DetectedDisplay& detected = shown.detected;
  const Display& display = detected.display;
  std::string text = shown.title() + mode_text(shown) + "\n";
  const auto row = [&](const char* name, const std::string& value, const std::string& source) {
    text += strf("  {:<12}{:<14}{}\n", name, value, source);
  };
  row("peak", nits_text(display.peak_nits), detected.sources.peak);
  row("full frame", nits_text(display.full_frame_nits), detected.sources.full_frame);
  row("black", nits_text(display.black_nits), detected.sources.black);
  row("white", nits_text(display.white_nits), detected.sources.white);
  const auto& [red, green, blue, white] = display.primaries;
  row("primaries", strf("{:.0f}% of P3", 100 * gamut_area(display.primaries) / gamut_area(kDisplayP3)),
      strf("{:<13}red {:.3f} {:.3f}, green {:.3f} {:.3f}, blue {:.3f} {:.3f}", detected.sources.primaries,
           red.x, red.y, green.x, green.y, blue.x, blue.y));
  row("headroom", strf("{:.2f}", headroom_of(shown)),
      shown.on_sdr_desktop ? "the desktop is SDR" : "peak / white");

  if (detected.monitor) {
    const Edid& edid = detected.monitor->edid;
    text += strf("  {:<12}manufacturer {}, product code {}, {}\n  {:<12}{}\n", "EDID", edid.manufacturer,
                 edid.product_code, edid.pq ? "PQ" : "no PQ", "", stated_text(edid.levels));
  }
  std::error_code problem;
  if (std::filesystem::exists(detected.calibration_file, problem))
    text += strf("  {:<12}{}\n", "calibration", printable(detected.calibration_file.string()));
  const std::string advice = advice_for(shown);
  return advice.empty() ? text : strf("{}  {}\n", text, advice);
}

int show_display(const Arguments& arguments) {
  const std::vector<DesktopDisplay> displays =
      chosen_displays(arguments, command_settings(arguments).display);
  if (arguments.has("--json")) {
    Json json = display_json(displays.front());
    Json& others = json["other_monitors"] = Json::array();
    for (size_t index = 1; index < displays.size(); ++index) others.push_back(display_json(displays[index]));
    print(json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
    return 0;
  }
  std::vector<std::string> parts;
  for (const DesktopDisplay& display : displays) {
    for (const std::string& warning : warnings_of(display.detected)) log::warning("{}", warning);
    parts.push_back(display_text(display));
  }
  print(join(parts, "\n"));
  return 0;
}

}  // namespace

std::vector<Command> display_commands() {
  return {
      {.name = "display",
       .summary = "Shows the display's values and the source of each.",
       .description =
           "Prints the peak, full-frame, black and white levels, the primaries and the headroom that a game "
           "would get on each monitor. Each value comes from the first of these that has it: the settings, a "
           "calibration, the compositor, the display database, the EDID, the defaults.",
       .options = {edid_option(), monitor_option(), {"--json", "Prints one JSON object."}, set_option()},
       .run = show_display}};
}

}  // namespace hdrlift
