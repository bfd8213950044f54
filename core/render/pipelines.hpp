#pragma once

#include <mutex>

#include "core/gpu/descriptors.hpp"
#include "core/render/guest.hpp"
#include "core/render/program.hpp"
#include "core/render/target_route.hpp"

namespace hdrlift {

/// The bindings of set 0, as in shaders/common/frame.glsl, shaders/output/encode.glsl and shaders/scene.
enum CommonBinding : uint32_t {
  kFrameBlock,
  kOutputBlock,
  kStageBlock,
  kSourceImage,
  kTargetImage,
  kFirstGuest
};
using CommonDescriptors = std::array<vk::Descriptor, kFirstGuest + kMostGuests>;
/// Set 0 with its types, and with nothing bound yet.
CommonDescriptors common_descriptors();

/// The push constants of a drawing, in pixels.
struct DrawingBlock {
  std::array<uint32_t, 2> origin, end, corner, stored_origin;
};

struct CompiledPass {
  vk::DescriptorSetLayout set_layout;
  vk::PipelineLayout layout;
  vk::Pipeline pipeline;
};

/// What all swapchains of a device share: samplers, and the pipelines compiled so far, so that resizing a
/// window compiles nothing. Any thread may call it.
class Pipelines {
 public:
  explicit Pipelines(const vk::Gpu& gpu, VkPipelineCreateFlags flags = 0);

  /// `descriptors` is the pass's set 1. `route` is null for a pass that does not write the target.
  std::shared_ptr<const CompiledPass> get(const Pass& pass, std::span<const vk::Descriptor> descriptors,
                                          const TargetRoute* route);

  const vk::Gpu& gpu() const { return gpu_; }
  VkDescriptorSetLayout common_layout() const { return common_layout_.get(); }
  /// Bilinear where `format` allows it.
  VkSampler sampler_for(VkFormat format) const;

 private:
  struct Key {
    Shader shader;
    std::map<uint32_t, uint32_t> constants;
    std::vector<std::pair<uint32_t, VkDescriptorType>> bindings;
    VkFormat stored_format = VK_FORMAT_UNDEFINED;
    bool operator==(const Key&) const = default;
  };

  CompiledPass compile(const Key& key, std::span<const vk::Descriptor> descriptors) const;

  const vk::Gpu& gpu_;
  VkPipelineCreateFlags flags_;
  vk::DescriptorSetLayout common_layout_;
  vk::Sampler nearest_, bilinear_;
  std::mutex mutex_;
  std::vector<std::pair<Key, std::shared_ptr<const CompiledPass>>> compiled_;
};

}  // namespace hdrlift
