#pragma once

#include <vulkan/vulkan_core.h>

#include <cstring>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/color/rgb.hpp"
#include "core/render/dimensions.hpp"

namespace hdrlift {

using Bytes = std::vector<std::byte>;

/// The bytes of a struct that mirrors a std140 block.
template <typename Block>
Bytes bytes_of(const Block& block) {
  Bytes bytes(sizeof block);
  std::memcpy(bytes.data(), &block, sizeof block);
  return bytes;
}

/// A mat3 as std140 lays it out.
using BlockMatrix = std::array<std::array<float, 4>, 3>;
BlockMatrix block_matrix(const Matrix& matrix);

/// An image or a storage buffer that passes share. It starts as zeros, or as `contents`, and keeps its values
/// from frame to frame. It also outlives a change of plan, if the new plan has an equal resource.
struct Resource {
  std::string name;
  /// VK_FORMAT_UNDEFINED makes a buffer of `size.width` bytes.
  VkFormat format = VK_FORMAT_UNDEFINED;
  Extent size;
  /// Above 1, a 3D image.
  uint32_t depth = 1;
  /// Tightly packed texels. An image that has them can only be sampled.
  std::shared_ptr<const Bytes> contents;
  /// A buffer that the CPU reads once a frame has finished.
  bool readable = false;

  bool is_buffer() const { return format == VK_FORMAT_UNDEFINED; }
  bool operator==(const Resource& other) const;
};

/// One descriptor in set 1 of a pass.
struct Binding {
  /// `sampled` is a sampler2D or sampler3D, clamped to the edge and bilinear where the format allows it.
  enum class Use { sampled, storage };

  uint32_t slot = 0;
  Use use = Use::sampled;
  /// An index into Program::resources.
  uint32_t resource = 0;

  bool operator==(const Binding&) const = default;
};

/// A binding that a shader declares. "spirv/interface.h" has one of each name.
struct Slot {
  uint32_t number = 0;
  Binding::Use use = Binding::Use::sampled;

  Binding operator()(uint32_t resource) const { return {number, use, resource}; }
};

/// SPIR-V that is embedded in the program.
struct Shader {
  std::span<const uint32_t> words;
  bool operator==(const Shader& other) const { return words.data() == other.words.data(); }
};

/// What sets one frame apart from another. The renderer is told for each frame which of them hold.
enum Extra : uint32_t {
  kSurveying = 1,
  /// The frame is compared with a scene buffer.
  kComparing = 2,
  /// The notice at the start is showing.
  kNotice = 4,
};

/// The frames in which a pass runs, by the Extra bits that they must have, and must not.
struct Occasion {
  uint32_t with = 0;
  uint32_t without = 0;

  bool holds(uint32_t extras) const { return (extras & (with | without)) == with; }
  bool operator==(const Occasion&) const = default;
};

/// One compute dispatch. Set 0 is the same for all, and is declared in shaders/common/frame.glsl.
struct Pass {
  std::string name;
  Shader shader;
  /// Specialization constants by id. A change compiles a new pipeline, so numbers belong in uniform blocks.
  std::map<uint32_t, uint32_t> constants;
  /// Every binding that the shader names, even in code that the constants turn off.
  std::vector<Binding> bindings;
  /// Workgroups. A pass that writes the target leaves it out: the renderer covers `area`.
  Extent groups;
  Occasion when;

  bool operator==(const Pass&) const = default;
};

/// A pass with some constants changed, for some frames.
struct Form {
  Occasion when;
  decltype(Pass::constants) constants;

  Pass of(Pass pass) const;
};

/// A pass that writes part of the target, through shaders/output/output.glsl.
struct Drawing {
  Pass pass;
  uint32_t left = 0;
  uint32_t top = 0;
  Extent area;
  /// The pixels that one workgroup covers. The height divides 256.
  Extent tile = kTile;

  bool operator==(const Drawing&) const = default;
};

/// What the GPU does for one frame. Each pass sees all that the earlier ones wrote.
struct Program {
  std::vector<Resource> resources;
  std::vector<Pass> analysis;
  /// The picture, in as many forms as frames may need, then whatever goes over it.
  std::vector<Drawing> drawings;

  /// Each returns the index for a Binding.
  uint32_t add(Resource resource);
  uint32_t add_image(std::string name, VkFormat format, Extent size);
  uint32_t add_buffer(std::string name, size_t bytes);

  /// Only the passes that run in a frame with these Extra bits.
  Program in_frame(uint32_t extras) const;

  bool operator==(const Program&) const = default;
};

/// The workgroups of size `group` that cover `area`.
Extent groups_for(Extent area, Extent group);

}  // namespace hdrlift
