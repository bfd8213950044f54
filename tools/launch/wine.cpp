#include "tools/launch/wine.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/settings/locations.hpp"
#include "tools/launch/files.hpp"
#include "tools/launch/processes.hpp"

namespace hdrlift {
namespace {

using Wayland = GameTraits::Wayland;

constexpr size_t kLargestWineFile = size_t{64} << 20;
constexpr const char* kProtonSwitches[] = {"PROTON_ENABLE_WAYLAND", "PROTON_USE_WAYLAND"};

bool holds(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

/// A file of the Wine below `prefix`, in the layouts of Wine itself, Proton, Debian and Fedora.
std::optional<Path> wine_file(const Path& prefix, const std::string& name) {
  for (const char* folder : {"lib*/wine*/*/", "lib*/*/wine*/*/", "*/"}) {
    const std::vector<Path> found = paths_below(prefix, folder + name);
    if (!found.empty()) return found.front();
  }
  return std::nullopt;
}

/// Wine 9 has the driver, but takes it only when the registry says so. The list is UTF-16 in explorer.exe.
bool falls_back_to_wayland(const Path& prefix) {
  std::string list;
  for (const char letter : std::string_view("x11,wayland")) list += {letter, '\0'};
  const auto explorer = wine_file(prefix, "explorer.exe");
  return explorer && holds(start_of(*explorer, kLargestWineFile), list);
}

/// The value of Graphics under HKCU\Software\Wine\Drivers.
std::optional<std::string> chosen_drivers(const Path& wine_prefix) {
  const std::string registry = start_of(wine_prefix / "user.reg", kLargestWineFile);
  const size_t key = registry.find(R"([Software\\Wine\\Drivers])");
  if (key == std::string::npos) return std::nullopt;
  for (const std::string& line : split(registry.substr(key, registry.find("\n[", key) - key), '\n')) {
    if (line.starts_with(R"("Graphics"=)")) return lower(line);
  }
  return std::nullopt;
}

/// All programs of a prefix use the driver that the first one chose.
bool is_open_on_x11(const Path& wine_prefix) {
  return std::ranges::any_of(own_processes(), [&](const Process& process) {
    const Path theirs = process.variable("WINEPREFIX").value_or(expand_home("~/.wine"));
    return real_path(theirs) == real_path(wine_prefix) && process.variable("DISPLAY") &&
           process.has_loaded({"/winex11."});
  });
}

GameTraits judge_proton_folder(const Path& folder, const Scope& scope) {
  GameTraits traits{.kind = GameTraits::Kind::wine};
  const std::string name = strf("its Proton ({})", real_path(folder).filename().string());
  const std::string script = start_of(folder / "proton", kLargestWineFile);
  const bool has_switch = std::ranges::any_of(kProtonSwitches, [&](auto* one) { return holds(script, one); });
  if (has_switch &&
      (wine_file(folder / "files", "winewayland.*") || wine_file(folder / "dist", "winewayland.*"))) {
    traits.wayland = Wayland::when_asked;
  }
  traits.evidence = name + (traits.wayland == Wayland::when_asked ? " has a" : " has no") + " Wayland driver";
  for (const char* variable : kProtonSwitches) {
    if (traits.wayland == Wayland::not_known) break;
    if (holds(script, variable)) traits.asking[variable] = "1";
    for (const std::string& value : scope.values(variable)) {
      traits.wayland = value == "0" ? Wayland::not_known : Wayland::always;
      traits.evidence = strf("{} is {}", variable, value);
    }
  }
  return traits;
}

/// PROTONPATH is a folder, the name of one that Steam has, or a word for the latest GE-Proton.
GameTraits judge_umu(const Scope& scope) {
  GameTraits traits{.kind = GameTraits::Kind::wine};
  traits.evidence = "the Proton that umu will use is not known to have a Wayland driver";
  for (const std::string& chosen : scope.values("PROTONPATH")) {
    std::vector<Path> folders = scope.paths(chosen);
    for (const Path& data : search_path("XDG_DATA_HOME", expand_home("~/.local/share").c_str()))
      folders.push_back(data / "Steam/compatibilitytools.d" / chosen);
    for (const Path& folder : folders) {
      if (!start_of(folder / "proton", 1).empty()) return judge_proton_folder(folder, scope);
    }
    if ((chosen == "GE-Proton" || chosen == "GE-Latest") && scope.values(kProtonSwitches[0]) != Words{"0"}) {
      traits.wayland = Wayland::when_asked;
      traits.evidence = "umu will use the latest GE-Proton, which has a Wayland driver";
    }
  }
  return traits;
}

}  // namespace

bool is_windows_program(std::string_view word) {
  const std::string name = lower(word);
  return name.ends_with(".exe") || name.ends_with(".bat") || name.ends_with(".msi") || name.ends_with(".lnk");
}

GameTraits unknown_wine() {
  return {.kind = GameTraits::Kind::windows_program,
          .evidence = "its Wine is not known to have a Wayland driver"};
}

std::optional<GameTraits> judge_wine(const Binary& program, const Scope& scope) {
  // The loader calls __wine_main in ntdll.so. Before Wine 6 it called wine_init in libwine.
  if (!program.mentions_any({"ntdll.so", "libwine.so"})) return std::nullopt;
  if (!program.mentions_any({"__wine_main", "wine_init"})) return std::nullopt;
  GameTraits traits{.kind = GameTraits::Kind::wine};
  const Path loader = real_path(program.file());
  // The loader is in bin, in Debian's lib/wine, or beside the Unix libraries.
  Path prefix = loader.parent_path().parent_path();
  if (prefix.filename().string().starts_with("lib")) prefix = prefix.parent_path();

  const Words named = scope.values("WINEPREFIX");
  const Path wine_prefix = named.empty() ? expand_home("~/.wine") : Path(named.front());
  const std::optional<std::string> drivers = chosen_drivers(wine_prefix);
  const std::string name = strf("its Wine ({})", loader.string());
  if (!wine_file(prefix, "winewayland.*")) {
    traits.evidence = name + " has no Wayland driver";
  } else if (drivers ? !holds(*drivers, "wayland") : !falls_back_to_wayland(prefix)) {
    traits.evidence =
        strf("the Wayland driver is not among those of the Wine prefix {}", wine_prefix.string());
  } else if (is_open_on_x11(wine_prefix)) {
    traits.evidence = strf("the Wine prefix {} is already open on X11", wine_prefix.string());
  } else {
    const bool has_no_other = drivers && !holds(*drivers, "x11");
    traits.wayland = has_no_other ? Wayland::always : Wayland::when_asked;
    traits.evidence = name + " has a Wayland driver";
    // Wine takes X11 while it can.
    traits.asking["DISPLAY"] = std::nullopt;
  }
  return traits;
}

std::optional<GameTraits> judge_proton(const Path& script, std::string_view text, const Scope& scope) {
  if (!holds(text.substr(0, text.find('\n')), "python")) return std::nullopt;
  const Path folder = real_path(script).parent_path();
  if (holds(text, "STEAM_COMPAT_DATA_PATH") && holds(text, "waitforexitandrun") && !holds(text, "PROTONPATH"))
    return judge_proton_folder(folder, scope);
  if (script.filename() == "proton") return judge_proton_folder(folder, scope);
  // umu is one script, a zip archive of modules, or a few lines that import them.
  const bool is_umu = holds(text, "PROTONPATH") || holds(text, "umu/umu_") || holds(text, "from umu") ||
                      script.filename().string().starts_with("umu");
  return is_umu ? std::optional(judge_umu(scope)) : std::nullopt;
}

}  // namespace hdrlift
