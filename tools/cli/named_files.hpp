#pragma once

#include <string>
#include <vector>

#include "core/base/files.hpp"

namespace hdrlift {

/// Reads the files that a file of settings names, as a game would, and gives "FILE:LINE: key: cause" for each
/// that is unusable.
std::vector<std::string> problems_in_named_files(const Path& file);

}  // namespace hdrlift
