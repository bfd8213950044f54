#include "core/base/log.hpp"
#include "core/settings/describe.hpp"
#include "core/settings/settings_file.hpp"
#include "tools/images/pipeline.hpp"
#include "tools/images/scene_pair.hpp"
#include "tools/images/source_image.hpp"
#include "tools/report/page.hpp"

namespace hdrlift {
namespace {

/// How the names of a capture's HDR picture and of the game's own picture end.
constexpr std::array<std::pair<std::string_view, std::string_view>, 2> kCaptureEndings{
    {{"-after.png", "-before.png"}, {"-hdr.png", "-sdr.png"}}};

/// The game's own picture, from the file beside a capture's HDR one.
std::optional<SourceImage> read_before(const Path& file, const SourceImage& after, const Capture& capture) {
  const std::string name = file.string();
  for (const auto& [after_ending, before_ending] : kCaptureEndings) {
    if (!name.ends_with(after_ending)) continue;
    const Path other = name.substr(0, name.size() - after_ending.size()).append(before_ending);
    if (std::error_code missing; !std::filesystem::exists(other, missing)) break;
    SourceImage before = read_image(other);
    if (before.signal.size == after.signal.size && before.source.is_sdr() == capture.source_is_sdr)
      return before;
  }
  return std::nullopt;
}

/// The scene buffer that was saved with a capture, if it is beside its HDR picture.
std::optional<Path> scene_beside(const Path& file) {
  const std::string name = file.string();
  const Path other = name.substr(0, name.rfind('-')).append(kSceneEnding);
  std::error_code missing;
  return std::filesystem::exists(other, missing) ? std::optional(other) : std::nullopt;
}

/// The settings and the display that a capture was taken with, and --set over them.
Settings changed_settings(const Path& file, const Capture& capture, const Arguments& arguments) {
  const SettingsFile stored = parse_settings(capture.settings, file, PathBase::here());
  for (const std::string& problem : stored.problems) log::warning("{}", problem);
  Settings settings;
  for (const auto& [name, entry] : stored.entries) find_key(name)->set(settings, entry.value);
  settings.enabled = true;
  settings.display = {};
  for (const auto& [key, value] : parse_assignments(arguments.values("--set"))) key->set(settings, value);

  DisplaySettings& display = settings.display;
  display.white_nits = display.white_nits.value_or(capture.white_nits);
  if (display.category || !display.edid_file.empty()) return settings;
  display.peak_nits = display.peak_nits.value_or(capture.peak_nits);
  display.full_frame_nits =
      display.full_frame_nits.value_or(std::min(capture.full_frame_nits, *display.peak_nits));
  display.black_nits = display.black_nits.value_or(capture.black_nits);
  return settings;
}

Capture process(const SourceImage& image, Settings settings, const Arguments& arguments,
                std::optional<Path> scene = std::nullopt) {
  settings.output.view = View::picture;
  Headless gpu({.device = arguments.value("--device").value_or("")});
  if (const auto name = arguments.value("--scene")) scene = typed_path(*name);
  if (scene) offer_scene(*scene, image, arguments, settings, gpu);
  const PlanInput input = offline_input(settings);
  const Display& display = input.display;
  Image after = gpu.render_settled(plan_for(input, image.source, kNitsTarget), image.signal);
  if (scene) tell_of_scene(*scene, gpu);
  return {.before = source_nits(image, settings.expand.sdr_transfer, display.white_nits),
          .after = std::move(after),
          .source_is_sdr = image.source.is_sdr(),
          .sdr_transfer = settings.expand.sdr_transfer,
          .white_nits = display.white_nits,
          .peak_nits = display.peak_nits,
          .full_frame_nits = display.full_frame_nits,
          .black_nits = display.black_nits,
          .settings = settings_to_toml(settings)};
}

Capture load(const Path& file, const Arguments& arguments) {
  const SourceImage image = read_image(file);
  std::optional<Capture> capture = capture_from_notes(image.notes);
  if (!capture) return process(image, command_settings(arguments), arguments);
  const std::optional<SourceImage> before = read_before(file, image, *capture);
  if (!before) {
    log::warning(
        "{}: the game's own frame is not beside this capture, so it is taken as an HDR screenshot. "
        "The setting capture.frame keeps both.",
        file.string());
    return process(image, command_settings(arguments), arguments);
  }
  if (arguments.has("--set") || arguments.has("--scene"))
    return process(*before, changed_settings(file, *capture, arguments), arguments, scene_beside(file));
  capture->before = source_nits(*before, capture->sdr_transfer, capture->white_nits);
  capture->after = source_nits(image, capture->sdr_transfer, capture->white_nits);
  return std::move(*capture);
}

int run_report(const Arguments& arguments) {
  const Path input = typed_path(*arguments.value("IN"));
  const Path output =
      arguments.has("OUT") ? typed_path(*arguments.value("OUT")) : Path(input).replace_extension(".html");
  const std::string ending = lower(output.extension().string());
  if (ending != ".html" && ending != ".htm")
    throw Error("{}: the report's name must end in .html", output.string());
  refuse_to_replace(input, output);
  write_file(output, report_page(load(input, arguments), input.filename().string()));
  print(printable(output.string()) + "\n");
  return 0;
}

}  // namespace

std::vector<Command> report_commands() {
  return {{
      .name = "report",
      .summary = "Makes an HTML page that shows what HDR does to a frame.",
      .description =
          "Writes one page that needs no other file: a slider between before and after, the map of nits, a "
          "histogram, the tone curve, the gamut, MaxCLL and MaxFALL, and the settings. A screenshot goes "
          "through the "
          "pipeline as in `convert`. A capture is shown as it was taken; with --set, the game's picture goes "
          "through the pipeline again, with the capture's display, its other settings and its scene buffer.",
      .options = {{.name = "IN", .help = "A screenshot, or the HDR PNG of a capture.", .required = true},
                  {.name = "OUT", .help = "The page. By default, IN with the ending .html."},
                  set_option(),
                  scene_option(),
                  device_option()},
      .run = run_report,
  }};
}

}  // namespace hdrlift
