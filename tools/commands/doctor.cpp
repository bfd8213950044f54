#include <array>
#include <cstdio>
#include <set>

#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "core/settings/loader.hpp"
#include "tools/cli/command.hpp"
#include "tools/doctor/checks.hpp"

namespace hdrlift {
namespace {

int doctor(const Arguments& /*arguments*/) {
  constexpr std::array<const char*, 3> kLabels{"ok", "warn", "FAIL"};
  int failures = 0;
  int warnings = 0;
  // A mistake in displays.toml is found with the files, and again with each monitor.
  std::set<std::string> said;
  const auto report = [&](const char* topic, const Findings& findings) {
    for (const Finding& finding : findings) {
      if (!said.insert(finding.text).second) continue;
      print(strf("{:<6}{:<14}{}\n", kLabels[static_cast<size_t>(finding.level)], topic,
                 printable(finding.text)));
      if (!finding.fix.empty()) print(strf("{:<20}Fix: {}\n", "", printable(finding.fix)));
      failures += finding.level == Finding::Level::failure;
      warnings += finding.level == Finding::Level::warning;
    }
    // A broken driver or layer may end this process, and what was found so far should still show.
    std::fflush(stdout);
  };

  print(strf("hdrlift {}\n", version()));
  const std::vector<Manifest> visible = read_manifests(implicit_layer_folders());
  report("layer", check_layer(visible, read_manifests({own_manifest_folder()})));
  report("other layers", check_other_layers(visible));
  report("settings", check_settings());
  const Desktop desktop = query_desktop();
  const Settings settings = SettingsLoader(std::nullopt).load().settings;
  report("desktop", check_desktop(desktop, desktop_displays(settings.display, desktop)));
  report("driver", check_drivers(query_drivers()));

  if (failures > 0) {
    print(
        strf("\n{} to put right, marked FAIL.\n", failures == 1 ? "One thing" : strf("{} things", failures)));
    return 1;
  }
  print(strf("\nReady{}. Start a game with `hdrlift run -- GAME`, then see `hdrlift status`.\n",
             warnings > 0 ? ", with warnings" : ""));
  return 0;
}

}  // namespace

std::vector<Command> doctor_commands() {
  return {{.name = "doctor",
           .summary = "Checks everything that HDR needs, and says how to fix what is wrong.",
           .description = "It looks at both layers, other layers, the files of settings, the desktop, each "
                          "monitor and the driver. Exits with 1 if anything fails.",
           .run = doctor}};
}

}  // namespace hdrlift
