#include "core/settings/locations.hpp"

#include <dlfcn.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "core/settings/identity.hpp"

namespace hdrlift {
namespace {

constexpr const char* kHostEtc = "/run/host/etc";

}  // namespace

std::set<Path> files_in(const Path& folder, std::string_view extension) {
  std::set<Path> files;
  std::error_code problem;
  for (std::filesystem::directory_iterator entry(folder, problem), end; !problem && entry != end;
       entry.increment(problem)) {
    if (lower(entry->path().extension().string()) == extension) files.insert(entry->path());
  }
  return files;
}

Path install_prefix() {
  std::error_code problem;
  Dl_info module{};
  if (dladdr(reinterpret_cast<void*>(&install_prefix), &module) != 0 && module.dli_fname &&
      Path(module.dli_fname).extension() == ".so") {
    const Path library = std::filesystem::weakly_canonical(module.dli_fname, problem);
    return library.parent_path().parent_path().parent_path().parent_path();
  }
  return std::filesystem::read_symlink("/proc/self/exe", problem).parent_path().parent_path();
}

std::vector<Path> search_path(const char* variable, const char* fallback) {
  std::vector<Path> folders;
  for (const std::string& folder : split(environment(variable).value_or(fallback), ':')) {
    // The XDG Base Directory specification has relative paths ignored.
    if (folder.starts_with('/')) folders.emplace_back(folder);
  }
  return folders;
}

std::vector<Path> settings_folders() {
  std::vector<Path> folders;
  for (const Path& folder : search_path("XDG_CONFIG_DIRS", "/etc/xdg")) folders.push_back(folder / "hdrlift");
  // Steam's container and Flatpak have an /etc of their own, and show the system's here.
  if (std::error_code unknown;
      is_directory(Path(kHostEtc), unknown) && std::ranges::count(folders, "/etc/xdg/hdrlift") > 0) {
    folders.push_back(Path(kHostEtc) / "xdg/hdrlift");
  }
  if (const Path prefix = install_prefix(); prefix.is_absolute()) folders.push_back(prefix / "share/hdrlift");
  std::ranges::reverse(folders);
  std::erase(folders, config_folder());
  folders.push_back(config_folder());
  return folders;
}

std::optional<Path> find_game_file(const Path& folder, const std::vector<std::string>& names) {
  const std::set<Path> files = files_in(folder, ".toml");
  for (const std::string& name : names) {
    if (Path exact = folder / (name + ".toml"); files.contains(exact)) return exact;
    for (const Path& file : files) {
      if (lower(safe_name(file.stem().string())) == lower(name)) return file;
    }
  }
  return std::nullopt;
}

}  // namespace hdrlift
