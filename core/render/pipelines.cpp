#include "core/render/pipelines.hpp"

#include <spirv/unified1/spirv.h>

namespace hdrlift {
namespace {

/// Pipelines that no plan uses are dropped beyond this many.
constexpr size_t kKeptPipelines = 64;

vk::Sampler make_sampler(const vk::Gpu& gpu, VkFilter filter) {
  return vk::make(gpu, VkSamplerCreateInfo{.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                           .magFilter = filter,
                                           .minFilter = filter,
                                           .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                           .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                           .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE});
}

SpvImageFormat spirv_format(VkFormat format) {
  switch (format) {
    case VK_FORMAT_R8G8B8A8_UNORM: return SpvImageFormatRgba8;
    case VK_FORMAT_R16G16B16A16_SFLOAT: return SpvImageFormatRgba16f;
    case VK_FORMAT_R32G32B32A32_SFLOAT: return SpvImageFormatRgba32f;
    default: return SpvImageFormatRgb10A2;
  }
}

/// Shaders declare the target as rgb10_a2. Writing with no format would need a feature that the game may
/// not have enabled, so the declaration is rewritten.
std::vector<uint32_t> with_target_format(Shader shader, VkFormat format) {
  constexpr size_t kHeaderWords = 5;
  constexpr size_t kFormatOperand = 8;
  std::vector<uint32_t> words(shader.words.begin(), shader.words.end());
  for (size_t at = kHeaderWords; at < words.size(); at += words[at] >> SpvWordCountShift) {
    if ((words[at] & SpvOpCodeMask) == SpvOpTypeImage &&
        words[at + kFormatOperand] == SpvImageFormatRgb10A2) {
      words[at + kFormatOperand] = spirv_format(format);
    }
  }
  return words;
}

}  // namespace

CommonDescriptors common_descriptors() {
  CommonDescriptors descriptors{{{kFrameBlock, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER},
                                 {kOutputBlock, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER},
                                 {kStageBlock, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER},
                                 {kSourceImage, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER},
                                 {kTargetImage, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE}}};
  for (uint32_t binding = kFirstGuest; binding < kMeterBuffer; ++binding)
    descriptors[binding] = {binding, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER};
  descriptors[kMeterBuffer] = {kMeterBuffer, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER};
  return descriptors;
}

Pipelines::Pipelines(const vk::Gpu& gpu, VkPipelineCreateFlags flags)
    : gpu_(gpu),
      flags_(flags),
      common_layout_(vk::make_set_layout(gpu, common_descriptors())),
      nearest_(make_sampler(gpu, VK_FILTER_NEAREST)),
      bilinear_(make_sampler(gpu, VK_FILTER_LINEAR)) {}

VkSampler Pipelines::sampler_for(VkFormat format) const {
  return (gpu_.supports(format, VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT) ? bilinear_ : nearest_)
      .get();
}

std::shared_ptr<const CompiledPass> Pipelines::get(const Pass& pass,
                                                   std::span<const vk::Descriptor> descriptors,
                                                   const TargetRoute* route) {
  Key key{pass.shader, pass.constants};
  for (const vk::Descriptor& descriptor : descriptors)
    key.bindings.emplace_back(descriptor.binding, descriptor.type);
  if (route) {
    key.stored_format = route->stored_format;
    key.constants[glsl::constant::kSwapRedBlue] = route->swap_red_blue;
    key.constants[glsl::constant::kPacked] = route->packed;
  }
  const std::lock_guard lock(mutex_);
  for (const auto& [known, compiled] : compiled_) {
    if (known == key) return compiled;
  }
  if (compiled_.size() >= kKeptPipelines) {
    std::erase_if(compiled_, [](const auto& entry) { return entry.second.use_count() == 1; });
  }
  auto compiled = std::make_shared<const CompiledPass>(compile(key, descriptors));
  return compiled_.emplace_back(std::move(key), std::move(compiled)).second;
}

CompiledPass Pipelines::compile(const Key& key, std::span<const vk::Descriptor> descriptors) const {
  CompiledPass result{.set_layout = vk::make_set_layout(gpu_, descriptors)};
  const std::array set_layouts{common_layout_.get(), result.set_layout.get()};
  const VkPushConstantRange pushed{VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(glsl::Drawing)};
  result.layout =
      vk::make(gpu_, VkPipelineLayoutCreateInfo{.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                                .setLayoutCount = descriptors.empty() ? 1U : 2U,
                                                .pSetLayouts = set_layouts.data(),
                                                .pushConstantRangeCount = 1,
                                                .pPushConstantRanges = &pushed});

  const std::vector<uint32_t> words = with_target_format(key.shader, key.stored_format);
  const vk::ShaderModule shader =
      vk::make(gpu_, VkShaderModuleCreateInfo{.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                              .codeSize = words.size() * sizeof(uint32_t),
                                              .pCode = words.data()});
  std::vector<VkSpecializationMapEntry> entries;
  std::vector<uint32_t> values;
  for (const auto& [id, value] : key.constants) {
    entries.push_back({id, static_cast<uint32_t>(values.size() * sizeof value), sizeof value});
    values.push_back(value);
  }
  const VkSpecializationInfo constants{static_cast<uint32_t>(entries.size()), entries.data(),
                                       values.size() * sizeof(uint32_t), values.data()};
  const VkComputePipelineCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
      .flags = flags_,
      .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                .module = shader.get(),
                .pName = "main",
                .pSpecializationInfo = &constants},
      .layout = result.layout.get()};
  VkPipeline pipeline{};
  vk::check(gpu_.CreateComputePipelines(gpu_.device, {}, 1, &info, nullptr, &pipeline),
            "vkCreateComputePipelines");
  result.pipeline = {gpu_, pipeline};
  return result;
}

}  // namespace hdrlift
