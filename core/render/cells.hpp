#pragma once

#include "core/render/program.hpp"

/// The small images in which stages analyse a frame.
namespace hdrlift {

/// Where the frame is sampled: in cells of 8 by 8 samples.
struct CellGrid {
  /// From one sample to the next, in pixels.
  double step = 1;
  Extent cells{1, 1};

  /// From a pixel to its place in an image of cells.
  std::array<float, 2> pixel_to_cells() const;
};

/// A frame of any size is sampled on about 720 lines, so the result and the cost hardly depend on its size.
CellGrid cell_grid(Extent frame);

/// The workgroup of a pass that has an invocation for each cell.
inline constexpr Extent kCellGroup{8, 8};

uint32_t add_cell_image(Program& program, std::string name, Extent size);

/// One size in a pyramid of three images.
struct Level {
  Extent size;
  std::array<uint32_t, 3> images{};
};

Level add_level(Program& program, const std::string& name, Extent size);
/// Adds a level a quarter the size of `finer`, and the pass that fills it.
Level add_reduced_level(Program& program, const std::string& name, const Level& finer);

}  // namespace hdrlift
