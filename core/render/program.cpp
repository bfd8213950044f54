#include "core/render/program.hpp"

namespace hdrlift {

BlockMatrix block_matrix(const Matrix& matrix) {
  BlockMatrix result{};
  const Matrix columns = matrix.transposed();
  for (size_t index = 0; index < 3; ++index) {
    const FloatPixel column = columns.rows[index];
    result[index] = {column.r, column.g, column.b, 0};
  }
  return result;
}

bool Resource::operator==(const Resource& other) const {
  const bool same_contents =
      contents == other.contents || (contents && other.contents && *contents == *other.contents);
  return name == other.name && format == other.format && size == other.size && depth == other.depth &&
         readable == other.readable && same_contents;
}

Pass Form::of(Pass pass) const {
  pass.when = when;
  for (const auto& [id, value] : constants) pass.constants[id] = value;
  return pass;
}

uint32_t Program::add(Resource resource) {
  resources.push_back(std::move(resource));
  return static_cast<uint32_t>(resources.size() - 1);
}

uint32_t Program::add_image(std::string name, VkFormat format, Extent size) {
  return add({.name = std::move(name), .format = format, .size = size});
}

uint32_t Program::add_buffer(std::string name, size_t bytes) {
  return add({.name = std::move(name), .size = {static_cast<uint32_t>(bytes), 1}});
}

Program Program::in_frame(uint32_t extras) const {
  Program result = *this;
  std::erase_if(result.analysis, [&](const Pass& pass) { return !pass.when.holds(extras); });
  std::erase_if(result.drawings, [&](const Drawing& drawing) { return !drawing.pass.when.holds(extras); });
  return result;
}

Extent groups_for(Extent area, Extent group) {
  return {(area.width + group.width - 1) / group.width, (area.height + group.height - 1) / group.height};
}

}  // namespace hdrlift
