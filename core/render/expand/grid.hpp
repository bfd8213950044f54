#pragma once

#include "core/render/program.hpp"

/// The grids on which the expansion analyses a frame.
namespace hdrlift {

struct CellGrid {
  /// From one sample to the next, in pixels.
  double step = 1;
  Extent cells{1, 1};
  /// They cover the same area as the cells.
  Extent regions{1, 1};
};

/// A frame of any size is sampled on about 720 lines, so the result and the cost hardly depend on its size.
CellGrid cell_grid(Extent frame);

}  // namespace hdrlift
