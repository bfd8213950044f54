#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/files.hpp"

/// Looking at other programs' files. Nothing here throws or waits: what cannot be read is not there.
namespace hdrlift {

/// In a pattern, any part of one name. No path has this character, whereas some have `*` and `[`.
inline constexpr char kAnyName = '\x01';

/// The first bytes of a regular file.
std::string start_of(const Path& file, size_t bytes);
/// With its symbolic links followed.
Path real_path(const Path& file);
/// The paths that exist and fit the pattern, sorted.
std::vector<Path> matching_paths(const std::string& pattern);
/// The same for a pattern of this program's own, with `*`, below a folder of any name.
std::vector<Path> paths_below(const Path& folder, std::string pattern);
/// The program that a shell would run for this bare name.
std::optional<Path> find_in_path(const std::string& name);

}  // namespace hdrlift
