#pragma once

#include <string>
#include <vector>

#include "core/base/files.hpp"
#include "core/settings/settings.hpp"

namespace hdrlift {

/// The contents of the files that the settings name, so that making a plan reads none.
struct Assets {
  /// One line for each file that could not be used, with line and cause. The plan does without it.
  std::vector<std::string> problems;
  /// The files whose change could change the result.
  std::vector<Path> watched;
};

/// Reads files. Bad input is reported in `problems`, never thrown.
Assets load_assets(const Settings& settings);

}  // namespace hdrlift
