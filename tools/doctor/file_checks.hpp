#pragma once

#include <string>
#include <vector>

#include "core/base/files.hpp"

namespace hdrlift {

/// Every file of settings, display database and calibration that some game could read.
std::vector<Path> files_to_check();

/// One line for each mistake. The file's name and folder tell which of the three it is.
std::vector<std::string> problems_in(const Path& file);

}  // namespace hdrlift
