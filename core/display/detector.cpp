#include "core/display/detector.hpp"

#include <algorithm>
#include <map>
#include <mutex>

#include "core/base/error.hpp"
#include "core/display/calibration.hpp"
#include "core/display/database.hpp"
#include "core/display/gamescope.hpp"
#include "core/display/host.hpp"
#include "core/display/hyprland.hpp"
#include "core/display/kwin.hpp"
#include "core/settings/locations.hpp"

namespace hdrlift {
namespace {

Claim database_claim(const DatabaseEntry& entry) {
  Claim claim = settings_claim(entry.levels);
  claim.source = "database";
  return claim;
}

Claim edid_claim(const Edid& edid) {
  Claim claim{.source = "edid", .levels = edid.levels};
  // Many televisions state BT.709, which is the gamut of their SDR mode and not of their panel.
  if (edid.primaries && gamut_area(*edid.primaries) > 1.1 * gamut_area(kBt709))
    claim.primaries = edid.primaries;
  return claim;
}

std::optional<Monitor> read_monitor(const Path& file, DetectedDisplay& result) {
  result.watched.push_back(file);
  try {
    if (auto edid = read_edid(file))
      return Monitor{.id = monitor_id(*edid), .edid_file = file, .edid = *edid};
  } catch (const Error& error) {
    result.problems.emplace_back(error.what());
  }
  return std::nullopt;
}

bool same_unit(const Edid& one, const Edid& other) {
  return one.manufacturer == other.manufacturer && one.product_code == other.product_code &&
         one.serial_number == other.serial_number && one.serial_text == other.serial_text;
}

}  // namespace

/// Reads calibrations and databases. While one has a mistake, what it last held without one still counts,
/// so that a half-typed file changes nothing in a running game.
class StoredFiles {
 public:
  Levels calibration(const Path& file, std::vector<std::string>& problems) {
    const std::lock_guard lock(mutex_);
    try {
      calibrations_[file] = read_calibration(file);
    } catch (const Error& error) {
      problems.emplace_back(error.what());
    }
    return calibrations_[file];
  }

  Database database(const Path& file, std::vector<std::string>& problems) {
    const std::lock_guard lock(mutex_);
    const size_t earlier_problems = problems.size();
    Database entries = read_database(file, problems);
    Database& good = databases_[file];
    if (problems.size() == earlier_problems) return good = entries;
    entries.insert(entries.begin(), good.begin(), good.end());
    return entries;
  }

 private:
  std::mutex mutex_;
  std::map<Path, Levels> calibrations_;
  std::map<Path, Database> databases_;
};

struct DisplayDetector::State {
  Path drm_folder = environment("HDRLIFT_DRM_FOLDER").value_or("/sys/class/drm");
  Path calibration_folder = config_folder() / "displays";
  std::vector<Path> databases;
  std::optional<Path> gamescope_edid;
  bool inside_gamescope = in_gamescope();
  std::optional<CompositorReport> host;
  Path kwinrc = kwin_settings_file();
  Path hyprctl = hyprland_socket();
  mutable StoredFiles stored;

  /// Nested gamescope hands each frame on as it is, so the desktop around it decides how that is shown.
  std::optional<CompositorReport> report_that_counts(const std::optional<CompositorReport>& report) const {
    if (!inside_gamescope || !host || (report && !report->hdr)) return report;
    CompositorReport outer = *host;
    outer.windows_colors = true;
    return outer;
  }

  /// `report`, with what its compositor does and does not say. `monitor` is null when it is not known.
  CompositorReport as_shown(CompositorReport report, const Monitor* monitor, DetectedDisplay& result) const {
    if (report.compositor == Compositor::kwin && report.windows_colors) {
      result.watched.push_back(kwinrc);
      return with_windows_levels(report, kwinrc);
    }
    if (report.compositor == Compositor::hyprland) {
      if (host && host->sdr_white_nits) report.sdr_white_nits = host->sdr_white_nits;
      report.sdr_white_nits = ask_hyprland_white(hyprctl, report.connector)
                                  .value_or(report.sdr_white_nits.value_or(kHyprlandDefaultWhiteNits));
    }
    // gamescope drives a Steam Deck's own panel with gamma 2.2, and does not use its SDR brightness there.
    if (report.compositor == Compositor::gamescope && monitor && monitor->edid.manufacturer == "VLV")
      report.sdr_white_nits.reset();
    return report;
  }

  std::vector<Monitor> find_monitors(const DisplaySettings& settings,
                                     const std::optional<CompositorReport>& report,
                                     DetectedDisplay& result) const {
    if (!settings.edid_file.empty()) {
      const size_t earlier_problems = result.problems.size();
      if (const auto monitor = read_monitor(settings.edid_file, result)) return {*monitor};
      if (result.problems.size() == earlier_problems)
        result.problems.push_back(strf("{}: the display.edid_file is missing or empty", settings.edid_file));
    }
    std::vector<Monitor> attached = attached_monitors(drm_folder, result.problems);
    if (auto monitor = gamescope_edid ? read_monitor(*gamescope_edid, result) : std::nullopt) {
      // gamescope rewrites the luminance, and a calibration made on the desktop must still be found.
      for (const Monitor& real : attached) {
        if (!same_unit(real.edid, monitor->edid)) continue;
        monitor->id = real.id;
        monitor->connector = real.connector;
      }
      return {*monitor};
    }
    // A name that the kernel does not know is a nested compositor's window, on one of the real monitors.
    if (report && is_kernel_connector(drm_folder, report->connector))
      std::erase_if(attached,
                    [&](const Monitor& one) { return !same_connector(one.connector, report->connector); });
    return possible_monitors(attached, report);
  }

  Path calibration_file(const Monitor* monitor) const {
    return calibration_folder / ((monitor ? monitor->id : "unknown") + ".toml");
  }

  ResolvedDisplay resolve(const DisplaySettings& settings, const std::optional<CompositorReport>& report,
                          const Monitor* monitor, DetectedDisplay& result) const {
    if (report && !report->hdr) return resolve_sdr_display(*report);
    std::vector<Claim> claims{settings_claim(settings)};
    result.watched.push_back(calibration_file(monitor));
    claims.push_back(
        {.source = "calibration", .levels = stored.calibration(calibration_file(monitor), result.problems)});
    const auto shown = report ? std::optional(as_shown(*report, monitor, result)) : std::nullopt;
    if (shown) claims.push_back(compositor_claim(*shown));
    if (monitor) {
      std::vector<Database> read(databases.size());
      std::ranges::transform(databases, read.begin(),
                             [&](const Path& file) { return stored.database(file, result.problems); });
      for (const DatabaseEntry& entry : look_up_display(monitor->edid, std::move(read)))
        claims.push_back(database_claim(entry));
      claims.push_back(edid_claim(monitor->edid));
    }
    return resolve_display(std::move(claims), shown ? shown->reference_nits : std::nullopt);
  }

  void complete(const DisplaySettings& settings, const std::optional<CompositorReport>& report,
                const std::vector<Monitor>& monitors, DetectedDisplay& result) const {
    result.watched.insert(result.watched.end(), databases.begin(), databases.end());
    result.watched.push_back(calibration_folder);

    // Until it is known which of several monitors shows the window, the dimmest is safe on all of them.
    std::vector<ResolvedDisplay> choices;
    choices.reserve(monitors.size());
    for (const Monitor& monitor : monitors) choices.push_back(resolve(settings, report, &monitor, result));
    if (monitors.empty()) choices.push_back(resolve(settings, report, nullptr, result));
    const ResolvedDisplay& dimmest = *std::ranges::min_element(
        choices, {}, [](const ResolvedDisplay& one) { return one.display.peak_nits; });
    result.display = dimmest.display;
    result.sources = dimmest.sources;

    if (report) result.name = report->connector;
    if (monitors.size() == 1) {
      result.monitor = monitors.front();
      result.name = monitor_name(monitors.front().edid);
    }
    if (monitors.size() <= 1)
      result.calibration_file = calibration_file(result.monitor ? &*result.monitor : nullptr);

    std::ranges::sort(result.problems);
    result.problems.erase(std::ranges::unique(result.problems).begin(), result.problems.end());
  }
};

DisplayDetector::DisplayDetector() : state_(std::make_unique<State>()) {
  for (const Path& folder : settings_folders()) state_->databases.push_back(folder / "displays.toml");
  if (state_->inside_gamescope) state_->gamescope_edid = environment("GAMESCOPE_PATCHED_EDID_FILE");
  if (const auto passed = environment(kHostDisplayVariable)) state_->host = decode_host_report(*passed);
}

DisplayDetector::~DisplayDetector() = default;

std::vector<Monitor> DisplayDetector::monitors() const {
  std::vector<std::string> problems;
  return attached_monitors(state_->drm_folder, problems);
}

DetectedDisplay DisplayDetector::detect(const DisplaySettings& settings,
                                        const std::optional<CompositorReport>& report) const {
  DetectedDisplay result;
  const std::optional<CompositorReport> counting = state_->report_that_counts(report);
  state_->complete(settings, counting, state_->find_monitors(settings, counting, result), result);
  return result;
}

bool DisplayDetector::has_hdr_on_demand(const CompositorReport& report) const {
  return !report.hdr && report.compositor == Compositor::hyprland &&
         std::ranges::any_of(monitors(), [&](const Monitor& monitor) {
           return monitor.edid.pq &&
                  (report.connector.empty() || same_connector(monitor.connector, report.connector));
         });
}

DetectedDisplay DisplayDetector::detect_monitor(const DisplaySettings& settings,
                                                const Monitor& monitor) const {
  DetectedDisplay result;
  state_->complete(settings, std::nullopt, {monitor}, result);
  return result;
}

}  // namespace hdrlift
