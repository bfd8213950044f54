#include "tests/tracking/recording.hpp"

namespace hdrlift::test {

VkClearColorValue colour_of(int frame, int tag) {
  return {.float32 = {static_cast<float>(frame % 60 + 1) / 128, static_cast<float>(tag) / 128, 0.25F, 1}};
}

VkImageCreateInfo target_info(VkFormat format, VkImageUsageFlags usage) {
  return vk::image_info(format, kSize, usage);
}

vk::Memory allocate_memory(const vk::Gpu& gpu, VkDeviceSize size, const void* chain) {
  const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, chain, size};
  VkDeviceMemory memory{};
  vk::check(gpu.AllocateMemory(gpu.device, &info, nullptr, &memory), "vkAllocateMemory");
  return {gpu, memory};
}

Texture::Texture(const vk::Gpu& gpu, const VkImageCreateInfo& made, VkDeviceMemory shared, VkFormat viewed)
    : info(made), image(vk::make(gpu, info)) {
  VkMemoryRequirements needed{};
  vkGetImageMemoryRequirements(gpu.device, image.get(), &needed);
  if (!shared) memory = allocate_memory(gpu, needed.size);
  vk::check(vkBindImageMemory(gpu.device, image.get(), shared ? shared : memory.get(), 0),
            "vkBindImageMemory");
  view = vk::make_view(gpu, image.get(), viewed ? viewed : info.format);
}

vk::Scope scope_of(VkImageLayout layout) {
  switch (layout) {
    case kAttached:
      return {VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
              VK_ACCESS_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT};
    case kSampled: return {VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, VK_ACCESS_SHADER_READ_BIT};
    case kGeneral: return vk::kCompute;
    case kSource: return {VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_READ_BIT};
    case kDestination: return {VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_WRITE_BIT};
    default: return {VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0};
  }
}

VkImageMemoryBarrier Recorder::barrier(Texture& texture, VkImageLayout layout, bool discard) {
  const VkImageLayout from = std::exchange(texture.layout, layout);
  return {VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
          nullptr,
          scope_of(from).access,
          scope_of(layout).access,
          discard ? VK_IMAGE_LAYOUT_UNDEFINED : from,
          layout,
          VK_QUEUE_FAMILY_IGNORED,
          VK_QUEUE_FAMILY_IGNORED,
          texture.image.get(),
          vk::kWholeImage};
}

VkImageMemoryBarrier2 Recorder::barrier2(Texture& texture, VkImageLayout layout) {
  const VkImageMemoryBarrier old = barrier(texture, layout);
  return {VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
          nullptr,
          scope_of(old.oldLayout).stages,
          old.srcAccessMask,
          scope_of(layout).stages,
          old.dstAccessMask,
          old.oldLayout,
          layout,
          VK_QUEUE_FAMILY_IGNORED,
          VK_QUEUE_FAMILY_IGNORED,
          old.image,
          vk::kWholeImage};
}

void Recorder::move(Texture& texture, VkImageLayout layout, bool discard) const {
  const VkPipelineStageFlags before = scope_of(texture.layout).stages;
  const VkImageMemoryBarrier moved = barrier(texture, layout, discard);
  vkCmdPipelineBarrier(buffer, before, scope_of(layout).stages, 0, 0, nullptr, 0, nullptr, 1, &moved);
}

void Recorder::everything() const {
  const VkMemoryBarrier all{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, vk::kAnything.access,
                            vk::kAnything.access};
  vkCmdPipelineBarrier(buffer, vk::kAnything.stages, vk::kAnything.stages, 0, 1, &all, 0, nullptr, 0,
                       nullptr);
}

void Recorder::render(const Texture& texture, int tag, const Pass& pass) const {
  const VkRenderingAttachmentInfo colour{
      .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
      .imageView = texture.view.get(),
      .imageLayout = texture.layout,
      .resolveMode = pass.resolved ? VK_RESOLVE_MODE_AVERAGE_BIT : VK_RESOLVE_MODE_NONE,
      .resolveImageView = pass.resolved ? pass.resolved->view.get() : VkImageView{},
      .resolveImageLayout = kAttached,
      .loadOp = pass.load,
      .storeOp = pass.store,
      .clearValue = {colour_of(frame, tag)}};
  const VkExtent3D size = texture.info.extent;
  const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                             .flags = pass.flags,
                             .renderArea = pass.area.value_or(VkRect2D{{}, {size.width, size.height}}),
                             .layerCount = 1,
                             .colorAttachmentCount = 1,
                             .pColorAttachments = &colour};
  vkCmdBeginRendering(buffer, &info);
  if (pass.viewport) vkCmdSetViewport(buffer, 0, 1, &*pass.viewport);
  if (pass.secondary) vkCmdExecuteCommands(buffer, 1, &pass.secondary);
  if (pass.load != VK_ATTACHMENT_LOAD_OP_CLEAR) {
    const VkClearAttachment drawn{VK_IMAGE_ASPECT_COLOR_BIT, 0, colour.clearValue};
    const VkClearRect where{info.renderArea, 0, 1};
    vkCmdClearAttachments(buffer, 1, &drawn, 1, &where);
  }
  vkCmdEndRendering(buffer);
}

void Recorder::draw(Texture& texture, int tag, const Pass& pass) const {
  move(texture, kAttached, pass.load != VK_ATTACHMENT_LOAD_OP_LOAD);
  if (pass.resolved) move(*pass.resolved, kAttached, true);
  render(texture, tag, pass);
  if (texture.info.usage & VK_IMAGE_USAGE_SAMPLED_BIT) move(texture, kSampled);
  if (pass.resolved) move(*pass.resolved, kSampled);
}

void Recorder::clear(Texture& texture, int tag) const {
  move(texture, kDestination);
  const VkClearColorValue colour = colour_of(frame, tag);
  vkCmdClearColorImage(buffer, texture.image.get(), kDestination, &colour, 1, &vk::kWholeImage);
}

void Recorder::finish(VkImage window, Texture* texture) const {
  VkImageMemoryBarrier moved{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                             nullptr,
                             0,
                             VK_ACCESS_TRANSFER_WRITE_BIT,
                             VK_IMAGE_LAYOUT_UNDEFINED,
                             kDestination,
                             VK_QUEUE_FAMILY_IGNORED,
                             VK_QUEUE_FAMILY_IGNORED,
                             window,
                             vk::kWholeImage};
  vkCmdPipelineBarrier(buffer, vk::kAnything.stages, vk::kTransfer.stages, 0, 0, nullptr, 0, nullptr, 1,
                       &moved);
  if (texture) {
    move(*texture, kSource);
    const VkOffset3D corner{kSize.width, kSize.height, 1};
    const VkImageBlit all{vk::kFirstLayer, {{}, corner}, vk::kFirstLayer, {{}, corner}};
    vkCmdBlitImage(buffer, texture->image.get(), kSource, window, kDestination, 1, &all, VK_FILTER_NEAREST);
  } else {
    const VkClearColorValue grey{.float32 = {0.25F, 0.25F, 0.25F, 1}};
    vkCmdClearColorImage(buffer, window, kDestination, &grey, 1, &vk::kWholeImage);
  }
  moved.srcAccessMask = std::exchange(moved.dstAccessMask, 0);
  moved.oldLayout = std::exchange(moved.newLayout, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  vkCmdPipelineBarrier(buffer, vk::kTransfer.stages, vk::kAnything.stages, 0, 0, nullptr, 0, nullptr, 1,
                       &moved);
}

}  // namespace hdrlift::test
