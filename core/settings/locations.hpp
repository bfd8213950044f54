#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/base/files.hpp"

namespace hdrlift {

/// The entries whose names end in `extension`, in any case. None when the folder cannot be read.
std::set<Path> files_in(const Path& folder, std::string_view extension);

/// The P of the running P/bin/hdrlift or P/lib/hdrlift/ARCH/libhdrlift.so. A build folder has the same shape.
Path install_prefix();

/// The folders of a search path such as XDG_DATA_DIRS, most important first.
std::vector<Path> search_path(const char* variable, const char* fallback);

/// The folders that may hold config.toml and games/: shipped, system, and last the user's.
std::vector<Path> settings_folders();

/// The file NAME.toml in `folder` for the first of `names` that has one, ignoring the case of ASCII letters.
std::optional<Path> find_game_file(const Path& folder, const std::vector<std::string>& names);

}  // namespace hdrlift
