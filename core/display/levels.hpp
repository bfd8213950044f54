#pragma once

#include <optional>
#include <string_view>

namespace hdrlift {

/// HGiG's three limits of a display, as far as someone states them.
struct Levels {
  std::optional<double> peak_nits;        ///< MaxTML.
  std::optional<double> full_frame_nits;  ///< MaxFFTML.
  std::optional<double> black_nits;       ///< MinTML.

  bool empty() const { return !peak_nits && !full_frame_nits && !black_nits; }
  bool operator==(const Levels&) const = default;
};

/// A number from 0 to 10000 that another program wrote, whatever the locale. Nothing for any other text.
std::optional<double> parse_nits(std::string_view text);

}  // namespace hdrlift
