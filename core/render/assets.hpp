#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/files.hpp"
#include "core/render/program.hpp"
#include "core/settings/settings.hpp"

namespace hdrlift {

/// A colour look-up table, ready for the GPU.
struct LutAsset {
  /// A 3D image of what the table adds to the signal at each point. Half floats hold that more exactly than
  /// the values themselves, and a table that changes nothing is all zeros.
  Resource changes;
  /// A row of what the 1D table before it adds, as a share of the domain.
  std::optional<Resource> curve;
  /// The signals at the first and the last point.
  Rgb low;
  Rgb high;
};

/// The contents of the files that the settings name, so that making a plan reads none. Copies are cheap.
struct Assets {
  std::optional<LutAsset> lut;
  /// One line for each file that could not be used, with line and cause. The plan does without it.
  std::vector<std::string> problems;
  /// The files whose change could change the result.
  std::vector<Path> watched;
};

/// Reads files. Bad input is reported in `problems`, never thrown. What had to be assumed is logged.
Assets load_assets(const Settings& settings);

}  // namespace hdrlift
