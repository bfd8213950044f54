#pragma once

#include <optional>
#include <string>

#include "core/settings/key.hpp"

namespace hdrlift {

/// [display]: in nits as the eye sees them. Each is detected when it is not set.
struct DisplaySettings {
  std::optional<double> peak_nits;
  std::optional<double> full_frame_nits;
  std::optional<double> black_nits;
  std::optional<double> white_nits;
  std::optional<int> category;
  std::string edid_file;

  bool operator==(const DisplaySettings&) const = default;
};

void add_display_keys(std::vector<Key>& table);

}  // namespace hdrlift
