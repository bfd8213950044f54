#include "core/settings/identity.hpp"

#include <algorithm>
#include <cerrno>

#include "core/base/error.hpp"
#include "core/base/files.hpp"
#include "core/settings/unicode.hpp"

namespace hdrlift {
namespace {

/// Leaves room for ".toml" in the 255 bytes of a file name.
constexpr size_t kLongestName = 200;
constexpr size_t kLongestCommandLine = size_t{4} << 20;

/// Programs that run the game that their command line names. They match up to a hyphen, as in
/// wine64-preloader.
constexpr std::string_view kHosts[] = {"wine",  "wine32",         "wine64", "mono", "box64",
                                       "box86", "fexinterpreter", "ld.so",  "ld"};

constexpr std::string_view kLeftAlone[] = {
    // Steam and Wine.
    "steam", "steam.exe", "steamwebhelper", "steamwebhelper.exe", "gameoverlayui", "steamsysinfo",
    "fossilize_replay", "vulkandriverquery", "gldriverquery", "d3ddriverquery64.exe", "explorer.exe",
    "wineboot.exe", "winecfg.exe", "rundll32.exe", "xalia.exe",
    // Launchers whose names do not say so.
    "lutris", "heroic", "bottles", "itch", "epicwebhelper.exe", "eadesktop.exe", "eacefsubprocess.exe",
    "origin.exe", "upc.exe", "ubisoftconnect.exe", "uplaywebcore.exe", "battle.net.exe", "galaxyclient.exe",
    "socialclubhelper.exe", "qtwebengineprocess.exe", "msedgewebview2.exe",
    // Compositors.
    "gamescope", "gamescope-wl", "mangoapp", "kwin_wayland", "kwin_x11", "plasmashell", "gnome-shell",
    "mutter", "sway", "hyprland", "weston", "cosmic-comp", "niri", "wayfire", "labwc", "xwayland", "xorg",
    "hdrlift"};

std::string_view base_name(std::string_view path) {
  return path.substr(path.find_last_of("/\\") + 1);
}

std::string_view without_suffix(std::string_view name, std::string_view suffix) {
  if (name.size() > suffix.size() && lower(name).ends_with(suffix)) name.remove_suffix(suffix.size());
  return name;
}

bool is_host(std::string_view path) {
  const std::string name = lower(base_name(path));
  return !name.ends_with(".exe") && std::ranges::count(kHosts, name.substr(0, name.find('-'))) > 0;
}

std::string_view game_path(std::string_view program, const std::vector<std::string>& command_line) {
  // The kernel adds this when an update replaces the file of a running program.
  program = without_suffix(program, " (deleted)");
  const std::string first = command_line.empty() ? "" : lower(trim(command_line.front()));
  if (!is_host(program) && !is_host(first) && !first.ends_with(".exe")) return program;
  // Wine puts the Windows path in the first word. Until then it follows the names of Wine's own programs.
  for (const std::string& word : command_line) {
    if (lower(trim(word)).ends_with(".exe")) return trim(word);
  }
  for (const std::string& word : command_line) {
    if (!word.empty() && !word.starts_with('-') && !is_host(word)) return word;
  }
  return program;
}

std::optional<std::string> steam_app_id() {
  // A game that was added to Steam by hand has the app id 0, and a game id of its own.
  for (const char* variable : {"SteamAppId", "STEAM_COMPAT_APP_ID", "SteamGameId"}) {
    std::string id = environment(variable).value_or("0");
    if (id != "0" && id.size() <= 20 && id.find_first_not_of("0123456789") == std::string::npos) return id;
  }
  return std::nullopt;
}

}  // namespace

GameIdentity identify_game() {
  std::error_code problem;
  const Path program = std::filesystem::read_symlink("/proc/self/exe", problem);
  std::vector<std::string> command_line;
  try {
    command_line = split(read_file("/proc/self/cmdline", kLongestCommandLine).value_or(""), '\0');
  } catch (const Error&) {  // ignored: the program's own name will do
  }
  return identify_game(problem ? program_invocation_name : program.c_str(), command_line);
}

GameIdentity identify_game(std::string_view program, const std::vector<std::string>& command_line) {
  GameIdentity game = identify_profile();
  game.steam_app_id = steam_app_id();
  game.executable = safe_name(base_name(game_path(program, command_line)));
  return game;
}

GameIdentity identify_profile() {
  const std::string name = safe_name(without_suffix(environment("HDRLIFT_PROFILE").value_or(""), ".toml"));
  return name.empty() ? GameIdentity{} : GameIdentity{.profile = name};
}

std::string safe_name(std::string_view name) {
  constexpr std::string_view kUnsafe = "/\\\"<>`\x7f";
  std::string result = valid_utf8(trim(name).substr(0, kLongestName), '_');
  for (char& letter : result) {
    if (static_cast<unsigned char>(letter) < 0x20 || kUnsafe.find(letter) != std::string_view::npos) {
      letter = '_';
    }
  }
  if (result.starts_with('.')) result[0] = '_';
  return result;
}

bool is_left_alone(const GameIdentity& game) {
  const std::string name = lower(game.executable);
  const std::string_view stem = without_suffix(name, ".exe");
  // The O3DE engine calls the game itself NAME.GameLauncher.
  return std::ranges::count(kLeftAlone, name) > 0 ||
         (stem.ends_with("launcher") && !stem.ends_with(".gamelauncher"));
}

std::vector<std::string> game_file_names(const GameIdentity& game) {
  std::vector<std::string> names;
  if (!is_left_alone(game)) {
    if (game.profile) names.push_back(*game.profile);
    if (game.steam_app_id) names.push_back(*game.steam_app_id);
  }
  if (game.executable.empty()) return names;
  names.push_back(game.executable);
  const std::string_view stem = without_suffix(game.executable, ".exe");
  if (stem != game.executable) names.emplace_back(stem);
  return names;
}

}  // namespace hdrlift
