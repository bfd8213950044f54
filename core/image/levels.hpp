#pragma once

#include "core/image/image.hpp"

namespace hdrlift {

/// The content light levels of CTA-861.3, in nits: of each pixel's largest BT.2020 component, the most and
/// the mean.
struct LightLevels {
  double max_cll_nits = 0;
  double max_fall_nits = 0;
};

/// Of linear BT.709 light in nits.
LightLevels measure_light_levels(const Image& nits);

}  // namespace hdrlift
