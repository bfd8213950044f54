#pragma once

#include <vector>

#include "core/settings/value.hpp"

namespace hdrlift {

/// Makes the folder, and keeps other hdrlift commands waiting here until the result is closed. A folder that
/// cannot be made or locked is no error: the write that follows reports what is wrong.
FileDescriptor lock_folder(const Path& folder);

/// Sets keys in a file of settings, in one step, and makes the file if there is none. Comments, order and
/// line ends stay as they are, and UTF-16 becomes UTF-8. Throws Error, and changes nothing, when the file is
/// not TOML or is from a newer version.
void save_assignments(const Path& file, const std::vector<Assignment>& assignments);

}  // namespace hdrlift
