#include "core/image/levels.hpp"

#include "core/color/primaries.hpp"
#include "core/color/transfer.hpp"

namespace hdrlift {

LightLevels measure_light_levels(const Image& nits) {
  const Matrix to_bt2020 = convert_primaries(kBt709, kBt2020);
  LightLevels levels;
  for (const FloatPixel& pixel : nits.pixels) {
    const double largest = (to_bt2020 * pixel.rgb()).max();
    const double level = largest > 0 ? std::min(largest, kPqPeakNits) : 0;
    levels.max_cll_nits = std::max(levels.max_cll_nits, level);
    levels.max_fall_nits += level / static_cast<double>(nits.pixels.size());
  }
  return levels;
}

}  // namespace hdrlift
