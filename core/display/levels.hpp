#pragma once

#include <optional>

namespace hdrlift {

/// HGiG's three limits of a display, as far as someone states them.
struct Levels {
  std::optional<double> peak_nits;        ///< MaxTML.
  std::optional<double> full_frame_nits;  ///< MaxFFTML.
  std::optional<double> black_nits;       ///< MinTML.

  bool empty() const { return !peak_nits && !full_frame_nits && !black_nits; }
  bool operator==(const Levels&) const = default;
};

}  // namespace hdrlift
