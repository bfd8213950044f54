#pragma once

#include "core/gpu/descriptors.hpp"

namespace hdrlift::test {

/// A compute pipeline with one set, and a colour for push constants.
struct Kernel {
  Kernel(const vk::Gpu& device, std::span<const uint32_t> code, std::span<const vk::Descriptor> descriptors)
      : gpu(device), set_layout(vk::make_set_layout(gpu, descriptors)) {
    const VkPushConstantRange colour{VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(VkClearColorValue)};
    layout = vk::make(gpu, VkPipelineLayoutCreateInfo{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr,
                                                      0, 1, set_layout.address(), 1, &colour});
    const vk::ShaderModule module =
        vk::make(gpu, VkShaderModuleCreateInfo{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0,
                                               code.size_bytes(), code.data()});
    const VkComputePipelineCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0,
                  VK_SHADER_STAGE_COMPUTE_BIT, module.get(), "main"},
        .layout = layout.get()};
    VkPipeline made{};
    vk::check(gpu.CreateComputePipelines(gpu.device, {}, 1, &info, nullptr, &made),
              "vkCreateComputePipelines");
    pipeline = {gpu, made};
  }

  void run(VkCommandBuffer commands, VkDescriptorSet set, uint32_t groups,
           VkClearColorValue colour = {}) const {
    gpu.CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline.get());
    gpu.CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout.get(), 0, 1, &set, 0, nullptr);
    gpu.CmdPushConstants(commands, layout.get(), VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof colour, &colour);
    gpu.CmdDispatch(commands, groups, groups, 1);
  }

  const vk::Gpu& gpu;
  vk::DescriptorSetLayout set_layout;
  vk::PipelineLayout layout;
  vk::Pipeline pipeline;
};

}  // namespace hdrlift::test
