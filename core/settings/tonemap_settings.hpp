#pragma once

#include <optional>

#include "core/settings/key.hpp"

namespace hdrlift {

/// [tonemap]: how an HDR game is fitted to the display.
struct TonemapSettings {
  std::optional<double> source_peak_nits;
  bool offer_hdr = false;

  bool operator==(const TonemapSettings&) const = default;
};

/// [grade]: optional changes to the look, for SDR and HDR games alike.
struct GradeSettings {
  bool operator==(const GradeSettings&) const = default;
};

void add_tonemap_keys(std::vector<Key>& table);

}  // namespace hdrlift
