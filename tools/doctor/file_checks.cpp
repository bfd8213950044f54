#include "tools/doctor/file_checks.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/display/calibration.hpp"
#include "core/display/database.hpp"
#include "core/settings/locations.hpp"
#include "core/settings/settings_file.hpp"

namespace hdrlift {

std::vector<Path> files_to_check() {
  std::vector<Path> files;
  for (const Path& folder : settings_folders()) {
    for (const Path& file : files_in(folder, ".toml")) {
      if (file.filename() == "config.toml" || file.filename() == "displays.toml") files.push_back(file);
    }
    std::ranges::copy(files_in(folder / "games", ".toml"), std::back_inserter(files));
  }
  std::ranges::copy(files_in(config_folder() / "displays", ".toml"), std::back_inserter(files));
  if (const auto extra = environment("HDRLIFT_CONFIG")) files.push_back(PathBase::here().resolve(*extra));
  return files;
}

std::vector<std::string> problems_in(const Path& file) {
  std::vector<std::string> problems;
  try {
    const std::optional<SettingsFile> settings = read_settings(file, PathBase::here());
    if (!settings) throw Error("{}: there is no such file", file.string());
    if (file.filename() == "displays.toml") {
      read_database(file, problems);
    } else if (std::filesystem::absolute(file).parent_path().filename() == "displays") {
      read_calibration(file);
    } else {
      problems = settings->problems;
    }
  } catch (const Error& error) {
    problems.emplace_back(error.what());
  }
  return problems;
}

}  // namespace hdrlift
