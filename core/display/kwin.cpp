#include "core/display/kwin.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/color/transfer.hpp"
#include "core/display/levels.hpp"

namespace hdrlift {
namespace {

constexpr size_t kLargestKwinrcBytes = 1 << 20;

/// [Windows_HDR], in nits of signal.
struct WindowsHdr {
  double reference = kReferenceWhiteNits;
  double max_luminance = 1000;
};

WindowsHdr read_windows_hdr(const Path& file) {
  WindowsHdr levels;
  std::string text;
  try {
    text = read_file(file, kLargestKwinrcBytes).value_or("");
  } catch (const Error&) {
    return levels;
  }
  bool in_group = false;
  for (const std::string& whole : split(text, '\n')) {
    const std::string_view line = trim(whole);
    if (line.starts_with('[')) in_group = line == "[Windows_HDR]";
    const size_t equals = line.find('=');
    if (!in_group || equals == std::string_view::npos) continue;
    const std::optional<double> nits = parse_nits(trim(line.substr(equals + 1)));
    if (!nits || *nits < 1) continue;
    const std::string_view key = trim(line.substr(0, equals));
    if (key == "Reference") levels.reference = *nits;
    if (key == "MaxLuminance") levels.max_luminance = *nits;
  }
  return levels;
}

}  // namespace

bool kwin_takes_for_windows(const Path& program) {
  const std::string name = program.filename();
  return name.ends_with("wine-preloader") || name.ends_with("wine64-preloader") ||
         name.ends_with("gamescope");
}

Path kwin_settings_file() {
  // In a Flatpak, XDG_CONFIG_HOME is the sandbox's own.
  if (environment("FLATPAK_ID"))
    return expand_home(environment("HOST_XDG_CONFIG_HOME").value_or("~/.config")) / "kwinrc";
  return config_folder().parent_path() / "kwinrc";
}

CompositorReport with_windows_levels(CompositorReport report, const Path& settings_file) {
  const WindowsHdr windows = read_windows_hdr(settings_file);
  const double white = report.reference_nits.value_or(kReferenceWhiteNits);
  const double shown_per_signal = white / windows.reference;
  report.sdr_white_nits = white;
  report.reference_nits = kReferenceWhiteNits * shown_per_signal;
  const double brightest = std::max(windows.max_luminance * shown_per_signal, white);
  report.peak_nits = std::min(report.peak_nits.value_or(brightest), brightest);
  return report;
}

}  // namespace hdrlift
