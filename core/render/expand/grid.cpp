#include "core/render/expand/grid.hpp"

#include <cmath>

namespace hdrlift {

CellGrid cell_grid(Extent frame) {
  constexpr double kLines = 720;
  // Just above 720 lines, skipping a few would gain nothing and make edges uneven.
  constexpr double kLeastUsefulStep = 1.2;
  // Along the shorter side, as in lab/fit/model.py, and the most along the longer one.
  constexpr double kRegions = 12, kMostRegions = 64;
  const double shorter = std::max(std::min(frame.width, frame.height), 1U);
  const double step = shorter / kLines < kLeastUsefulStep ? 1 : shorter / kLines;
  const auto cells = [&](uint32_t pixels) {
    return static_cast<uint32_t>(std::max(std::ceil(pixels / (step * kCell) - 1e-6), 1.0));
  };
  const auto regions = [&](uint32_t pixels) {
    return static_cast<uint32_t>(std::lround(std::clamp(kRegions * pixels / shorter, 1.0, kMostRegions)));
  };
  return {step, {cells(frame.width), cells(frame.height)}, {regions(frame.width), regions(frame.height)}};
}

}  // namespace hdrlift
