#pragma once

#include "core/color/primaries.hpp"

namespace hdrlift {

/// HDR10 static metadata, in nits of signal. A game may send any values at all.
struct HdrMetadata {
  Primaries primaries;
  double min_nits = 0;
  double max_nits = 0;
  double max_cll_nits = 0;
  double max_fall_nits = 0;

  bool operator==(const HdrMetadata&) const = default;
};

}  // namespace hdrlift
