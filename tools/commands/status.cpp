#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "core/settings/value.hpp"
#include "tools/cli/games.hpp"

namespace hdrlift {
namespace {

void print_row(std::string_view label, std::string_view text) {
  print(strf("  {:<10}{}\n", label, printable(text)));
}

std::string mode_in_words(const WindowStatus& window, bool enabled) {
  if (!enabled && window.mode != "untouched") return "switched off; `hdrlift toggle` switches it on";
  if (window.mode == "expand") return "HDR, expanded from SDR";
  if (window.mode == "tonemap") return "tone mapped to the display";
  if (window.mode == "simulate") return "simulated HDR, shown in SDR";
  return window.mode;
}

/// How many images are not used, and the commonest reason. Empty when there are none.
std::string rejections_in_words(const SceneStatus& scene) {
  std::map<std::string, int> counts;
  int total = 0;
  for (const SceneStatus::Candidate& image : scene.candidates) {
    if (image.verdict.empty()) continue;
    ++counts[image.verdict];
    ++total;
  }
  if (total == 0) return {};
  const auto commonest = std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; });
  const std::string how_many = counts.size() == 1 ? "" : strf("for {} of them, ", commonest->second);
  return strf("{} passed over: {}{}. --images lists all", total, how_many, commonest->first);
}

void print_scene(const SceneStatus& scene, bool lists_images) {
  std::string source = "guessed: " + scene.reason;
  if (scene.is_read()) {
    source = strf("read from {}{}{}", scene.image, scene.flipped ? ", upside down" : "",
                  scene.copied ? ", through a copy" : "");
    if (scene.explains) source += strf("; it explains {:.0f}% of the frame", *scene.explains * 100);
  }
  print_row("light", source);
  if (!lists_images) {
    if (const std::string summary = rejections_in_words(scene); !summary.empty())
      print_row("images", summary);
    return;
  }
  for (const SceneStatus::Candidate& image : scene.candidates) {
    if (image.verdict.empty()) continue;
    const std::string share = image.explains ? strf(", {:.0f}%", *image.explains * 100) : "";
    print_row("image", strf("{}{}: {}", image.name, share, image.verdict));
  }
}

void print_window(const WindowStatus& window, bool enabled, bool lists_images) {
  print_row("mode", mode_in_words(window, enabled) + (window.reason.empty() ? "" : ": " + window.reason));
  const bool untouched = window.mode == "untouched";
  print_row("window", strf("{}x{}: {}{}", window.size.width, window.size.height, window.game_format,
                           untouched ? "" : " -> " + window.output_format));
  if (untouched) return;

  const Display& display = window.display.display;
  const DisplaySources& sources = window.display.sources;
  if (!window.display.name.empty()) print_row("display", window.display.name);
  print_row("peak", strf("{:.0f} nits ({}); {:.0f} over the full frame ({})", display.peak_nits, sources.peak,
                         display.full_frame_nits, sources.full_frame));
  print_row("white", strf("{:.0f} nits ({})", display.white_nits, sources.white));
  print_row("black", strf("{:.3g} nits ({})", display.black_nits, sources.black));
  if (window.reached) print_row("reached", reached_in_words(*window.reached, display.white_nits));
  if (window.scene) print_scene(*window.scene, lists_images);
  std::vector<std::string> cost;
  if (window.gpu_ms) cost.push_back(strf("{:.2f} ms on the GPU", *window.gpu_ms));
  if (window.cpu_us) cost.push_back(strf("{:.0f} us on the CPU", *window.cpu_us));
  print_row("cost", strf("{}; at frame {}", cost.empty() ? "not measured" : join(cost, " and ") + " a frame",
                         window.frames));
  for (const std::string& problem : window.display.problems) print_row("problem", problem);
}

void print_game(const RunningGame& game, bool lists_images) {
  const GameStatus& status = game.status;
  print(game_title(game) + (status.game.steam_app_id ? ", Steam app " + *status.game.steam_app_id : "") +
        "\n");
  if (!game.problem.empty()) return print_row("problem", game.problem);

  if (status.windows.empty()) print_row("mode", "no Vulkan window is open");
  for (const WindowStatus& window : status.windows)
    print_window(window, status.settings.settings.enabled, lists_images);
  const LoadedSettings& loaded = status.settings;
  const bool has_file = std::ranges::count(loaded.files, loaded.game_file) > 0;
  print_row("profile",
            has_file ? loaded.game_file.string() : "none; it would be " + loaded.game_file.string());
  for (const Key& key : all_keys()) {
    const auto origin = loaded.origins.find(key.name);
    const Value value = key.get(loaded.settings);
    if (origin == loaded.origins.end() || value == key.get(Settings())) continue;
    print_row("setting", strf("{} = {} ({})", key.name, format_value(value), origin->second));
  }
  for (const std::string& problem : loaded.problems) print_row("problem", problem);
}

std::vector<OpenGlGame> matching_opengl_games(const Arguments& arguments,
                                              const std::vector<RunningGame>& matching) {
  const auto name = arguments.value("--game");
  std::vector<OpenGlGame> games = opengl_games(name ? running_games() : matching);
  std::erase_if(games, [&](const OpenGlGame& game) {
    return name && *name != std::to_string(game.pid) &&
           lower(game_called(*name).executable) != lower(game.executable);
  });
  return games;
}

std::string with_opengl_games(const std::string& json, const std::vector<OpenGlGame>& games) {
  if (games.empty()) return json;
  auto all = nlohmann::ordered_json::parse(json);
  for (const OpenGlGame& game : games) {
    all["opengl_games"].push_back({{"pid", game.pid},
                                   {"executable", game.executable},
                                   {"reason", strf("{}. {}", OpenGlGame::kCause, game.advice())}});
  }
  return all.dump(2) + "\n";
}

int status(const Arguments& arguments) {
  std::vector<RunningGame> games = matching_games(arguments);
  const std::vector<OpenGlGame> opengl = matching_opengl_games(arguments, games);
  if (arguments.has("--json")) {
    print(with_opengl_games(status_json(games), opengl));
    return 0;
  }
  for (const OpenGlGame& game : opengl) {
    std::erase_if(games, [&](const RunningGame& listed) { return listed.pid == game.pid; });
  }
  if (games.empty() && opengl.empty()) {
    print(
        strf("No {} is running with hdrlift. If one should be, `hdrlift doctor` may say why.\n"
             "A game that draws with OpenGL needs `hdrlift run --zink`.\n",
             arguments.has("--game") ? "game of that name" : "game"));
  }
  for (const RunningGame& game : games) {
    if (&game != games.data()) print("\n");
    print_game(game, arguments.has("--images"));
  }
  for (const OpenGlGame& game : opengl) {
    print(strf("{}{} (pid {})\n", games.empty() && &game == opengl.data() ? "" : "\n", game.executable,
               game.pid));
    print_row("mode", strf("untouched: {}. {}", OpenGlGame::kCause, game.advice()));
  }
  return 0;
}

}  // namespace

std::vector<Command> status_commands() {
  return {{.name = "status",
           .summary = "Lists your running games, and what hdrlift does in each.",
           .description = "Prints the mode, formats, display values, the peak and mean reached, profile and "
                          "cost of each window, or why "
                          "it is in SDR.",
           .options = {game_option(),
                       {.name = "--images",
                        .help = "Lists each of the game's images that is not its scene buffer, and why."},
                       {.name = "--json", .help = "Prints one JSON object."}},
           .run = status}};
}

}  // namespace hdrlift
