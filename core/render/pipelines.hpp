#pragma once

#include <mutex>

#include "core/gpu/descriptors.hpp"
#include "core/render/guest.hpp"
#include "core/render/program.hpp"
#include "core/render/target_route.hpp"
#include "spirv/interface.h"

namespace hdrlift {

/// The bindings of set 0, which follow one another.
enum CommonBinding : uint32_t {
  kFrameBlock = glsl::slot::frame.number,
  kOutputBlock = glsl::slot::output.number,
  kStageBlock = glsl::slot::expand.number,
  kSourceImage = glsl::slot::source.number,
  kTargetImage = glsl::slot::target.number,
  kFirstGuest = glsl::slot::leader_image.number,
  kMeterBuffer = glsl::slot::meter.number,
};
static_assert(kMeterBuffer == kFirstGuest + kMostGuests);
using CommonDescriptors = std::array<vk::Descriptor, kMeterBuffer + 1>;
/// Set 0 with its types, and with nothing bound yet.
CommonDescriptors common_descriptors();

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
