#include <algorithm>
#include <array>
#include <cstdio>
#include <nlohmann/json.hpp>
#include <set>

#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "core/settings/loader.hpp"
#include "tools/cli/command.hpp"
#include "tools/doctor/checks.hpp"
#include "tools/doctor/facts.hpp"

namespace hdrlift {
namespace {

struct Checked {
  std::string topic;
  Finding finding;

  std::string line() const {
    constexpr std::array<const char*, 3> kLabels{"ok", "warn", "FAIL"};
    return strf("{:<6}{:<14}{}", kLabels.at(static_cast<size_t>(finding.level)), topic,
                printable(finding.text));
  }
};

std::ptrdiff_t count_of(const std::vector<Checked>& all, Finding::Level level) {
  return std::ranges::count(all, level, [](const Checked& one) { return one.finding.level; });
}

void print_json(const std::vector<Checked>& all, const Facts& facts) {
  constexpr std::array<const char*, 3> kLevelNames{"ok", "warning", "failure"};
  nlohmann::ordered_json json{{"version", 1}, {"ready", count_of(all, Finding::Level::failure) == 0}};
  for (const auto& [topic, finding] : all) {
    json["checks"].push_back({{"topic", topic},
                              {"level", kLevelNames.at(static_cast<size_t>(finding.level))},
                              {"text", finding.text},
                              {"fix", finding.fix}});
  }
  for (const auto& [name, values] : facts) json["system"][name] = values;
  print(json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
}

void print_ending(const std::vector<Checked>& all, const Facts& facts) {
  if (const auto failures = count_of(all, Finding::Level::failure); failures > 0) {
    print(
        strf("\n{} to put right, marked FAIL.\n", failures == 1 ? "One thing" : strf("{} things", failures)));
  } else {
    print(strf("\nReady{}. Start a game with `hdrlift run -- GAME`, then see `hdrlift status`.\n",
               count_of(all, Finding::Level::warning) > 0 ? ", with warnings" : ""));
  }
  print("\nFor a bug report, paste this:\n```\n");
  for (const auto& [name, values] : facts) {
    for (const std::string& value : values) print(strf("{:<20}{}\n", name, printable(without_home(value))));
  }
  for (const Checked& one : all) {
    if (one.finding.level != Finding::Level::ok) print(without_home(one.line()) + "\n");
  }
  print("```\n");
}

int doctor(const Arguments& arguments) {
  const bool as_json = arguments.has("--json");
  std::vector<Checked> all;
  // A mistake in displays.toml is found with the files, and again with each monitor.
  std::set<std::string> said;
  const auto report = [&](const char* topic, const Findings& findings) {
    for (const Finding& finding : findings) {
      if (!said.insert(finding.text).second) continue;
      all.push_back({topic, finding});
      if (as_json) continue;
      print(all.back().line() + "\n");
      if (!finding.fix.empty()) print(strf("{:<20}Fix: {}\n", "", printable(finding.fix)));
    }
    // A broken driver or layer may end this process, and what was found so far should still show.
    std::fflush(stdout);
  };

  if (!as_json) print(strf("hdrlift {}\n", version()));
  Examined examined{.layers = read_manifests(implicit_layer_folders())};
  report("layer", check_layer(examined.layers, read_manifests({own_manifest_folder()})));
  report("other layers", check_other_layers(examined.layers));
  report("settings", check_settings());
  examined.desktop = query_desktop();
  examined.displays =
      desktop_displays(SettingsLoader(std::nullopt).load().settings.display, examined.desktop);
  report("desktop", check_desktop(examined.desktop, examined.displays));
  report("gamescope", check_gamescope(examined.desktop, examined.layers));
  examined.games = running_games();
  report("OpenGL", check_opengl(opengl_games(examined.games)));
  examined.drivers = query_drivers();
  report("driver", check_drivers(examined.drivers, examined.desktop.color.takes_hdr10()));

  (as_json ? print_json : print_ending)(all, facts_for_report(examined));
  return count_of(all, Finding::Level::failure) > 0 ? 1 : 0;
}

}  // namespace

std::vector<Command> doctor_commands() {
  return {{.name = "doctor",
           .summary = "Checks everything that HDR needs, and says how to fix what is wrong.",
           .description = "It looks at both layers, other layers, the files of settings, the desktop, each "
                          "monitor, gamescope and the driver, and ends with a block to paste into a bug "
                          "report. Exits with 1 if anything fails.",
           .options = {{.name = "--json", .help = "Prints one JSON object."}},
           .run = doctor}};
}

}  // namespace hdrlift
