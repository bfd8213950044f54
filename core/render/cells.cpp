#include "core/render/cells.hpp"

#include <cmath>

#include "spirv/common_reduce.h"

namespace hdrlift {
namespace {

constexpr uint32_t kCell = 8;
constexpr Extent kPyramidStep{4, 4};

}  // namespace

std::array<float, 2> CellGrid::pixel_to_cells() const {
  const auto per_pixel = [&](uint32_t count) { return static_cast<float>(1 / (step * kCell * count)); };
  return {per_pixel(cells.width), per_pixel(cells.height)};
}

CellGrid cell_grid(Extent frame) {
  constexpr double kLines = 720;
  // Just above 720 lines, skipping a few would gain nothing and make edges uneven.
  constexpr double kLeastUsefulStep = 1.2;
  const double exact = std::min(frame.width, frame.height) / kLines;
  const double step = exact < kLeastUsefulStep ? 1 : exact;
  const auto cells = [&](uint32_t pixels) {
    return static_cast<uint32_t>(std::max(std::ceil(pixels / (step * kCell) - 1e-6), 1.0));
  };
  return {step, {cells(frame.width), cells(frame.height)}};
}

uint32_t add_cell_image(Program& program, std::string name, Extent size) {
  return program.add_image(std::move(name), VK_FORMAT_R16G16B16A16_SFLOAT, size);
}

Level add_level(Program& program, const std::string& name, Extent size) {
  return {size,
          {add_cell_image(program, name + " 1", size), add_cell_image(program, name + " 2", size),
           add_cell_image(program, name + " 3", size)}};
}

Level add_reduced_level(Program& program, const std::string& name, const Level& finer) {
  const Level level = add_level(program, name, groups_for(finer.size, kPyramidStep));
  Pass pass{.name = "reduce " + name,
            .shader = {shaders::common_reduce},
            .groups = groups_for(level.size, kCellGroup)};
  for (uint32_t index = 0; index < 3; ++index) {
    pass.bindings.push_back({index, Binding::Use::sampled, finer.images[index]});
    pass.bindings.push_back({3 + index, Binding::Use::storage, level.images[index]});
  }
  program.analysis.push_back(std::move(pass));
  return level;
}

}  // namespace hdrlift
