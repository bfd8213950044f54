// The commands that the tracker follows. Each is recorded first, and then told to its command buffer's log.
// Draws, dispatches and binds are not among them.
#include "layer/hooks/device.hpp"
#include "layer/hooks/tracking.hpp"

namespace hdrlift::layer {
namespace {

using tracking::Barrier;
using tracking::CommandLog;

void BeginRenderPass(CommandLog& log, const VkRenderPassBeginInfo* info, VkSubpassContents) {
  log.begin_pass(*info);
}

void BeginRenderPass2(CommandLog& log, const VkRenderPassBeginInfo* info, const VkSubpassBeginInfo*) {
  log.begin_pass(*info);
}

void BeginRendering(CommandLog& log, const VkRenderingInfo* info) {
  log.begin_rendering(*info);
}

void EndPass(CommandLog& log) {
  log.end_pass();
}

void EndPass2(CommandLog& log, const void*) {
  log.end_pass();
}

void SetViewport(CommandLog& log, uint32_t first, uint32_t count, const VkViewport* viewports) {
  if (first == 0 && count > 0) log.set_viewport(*viewports);
}

void SetViewportWithCount(CommandLog& log, uint32_t count, const VkViewport* viewports) {
  SetViewport(log, 0, count, viewports);
}

void ExecuteCommands(CommandLog& log, uint32_t count, const VkCommandBuffer* buffers) {
  for (VkCommandBuffer buffer : std::span(buffers, count)) {
    if (const CommandLog* secondary = Tracking::log_of(buffer)) log.execute(*secondary);
  }
}

template <typename ImageBarrier>
Barrier barrier_of(const ImageBarrier& given) {
  return {given.image,         given.subresourceRange, given.oldLayout,           given.newLayout,
          given.srcAccessMask, given.dstAccessMask,    given.srcQueueFamilyIndex, given.dstQueueFamilyIndex};
}

template <typename MemoryBarrier, typename ImageBarrier>
void note_barriers(CommandLog& log, std::span<const MemoryBarrier> global,
                   std::span<const ImageBarrier> images) {
  for (const MemoryBarrier& given : global) log.memory_barrier(given.srcAccessMask, given.dstAccessMask);
  for (const ImageBarrier& given : images) {
    if (const tracking::GameImage* image = log.find(given.image)) log.barrier(barrier_of(given), *image);
  }
}

void PipelineBarrier(CommandLog& log, VkPipelineStageFlags, VkPipelineStageFlags, VkDependencyFlags,
                     uint32_t global_count, const VkMemoryBarrier* global, uint32_t,
                     const VkBufferMemoryBarrier*, uint32_t image_count, const VkImageMemoryBarrier* images) {
  note_barriers(log, std::span(global, global_count), std::span(images, image_count));
}

void WaitEvents(CommandLog& log, uint32_t, const VkEvent*, VkPipelineStageFlags, VkPipelineStageFlags,
                uint32_t global_count, const VkMemoryBarrier* global, uint32_t, const VkBufferMemoryBarrier*,
                uint32_t image_count, const VkImageMemoryBarrier* images) {
  note_barriers(log, std::span(global, global_count), std::span(images, image_count));
}

void PipelineBarrier2(CommandLog& log, const VkDependencyInfo* info) {
  note_barriers(log, std::span(info->pMemoryBarriers, info->memoryBarrierCount),
                std::span(info->pImageMemoryBarriers, info->imageMemoryBarrierCount));
}

void WaitEvents2(CommandLog& log, uint32_t count, const VkEvent*, const VkDependencyInfo* infos) {
  for (const VkDependencyInfo& info : std::span(infos, count)) PipelineBarrier2(log, &info);
}

void SetEvent2(CommandLog& log, VkEvent, const VkDependencyInfo* info) {
  for (const VkImageMemoryBarrier2& given :
       std::span(info->pImageMemoryBarriers, info->imageMemoryBarrierCount))
    log.start_barrier(barrier_of(given));
}

/// The part of the first level and layer between two corners.
Region part_of(const VkImageSubresourceLayers& layers, VkOffset3D first, VkOffset3D second) {
  if (layers.mipLevel != 0 || layers.baseArrayLayer != 0) return {};
  const auto [left, right] = std::minmax(first.x, second.x);
  const auto [top, bottom] = std::minmax(first.y, second.y);
  return {static_cast<uint32_t>(left),
          static_cast<uint32_t>(top),
          {static_cast<uint32_t>(right - left), static_cast<uint32_t>(bottom - top)}};
}

Region part_of(const VkImageSubresourceLayers& layers, VkOffset3D corner, VkExtent3D size) {
  return part_of(
      layers, corner,
      VkOffset3D{corner.x + static_cast<int32_t>(size.width), corner.y + static_cast<int32_t>(size.height)});
}

template <typename Part>
Region target_of(const Part& part) {
  if constexpr (requires { part.dstOffsets; }) {
    return part_of(part.dstSubresource, part.dstOffsets[0], part.dstOffsets[1]);
  } else if constexpr (requires { part.dstOffset; }) {
    return part_of(part.dstSubresource, part.dstOffset, part.extent);
  } else {
    return part_of(part.imageSubresource, part.imageOffset, part.imageExtent);
  }
}

template <typename Part>
void note_target(CommandLog& log, VkImage image, VkImageLayout layout, std::span<const Part> parts) {
  Region all;
  for (const Part& part : parts) all = tracking::united(all, target_of(part));
  if (all.size.pixels() > 0) log.transfer_to(image, layout, all);
}

template <typename Part>
void note_source(CommandLog& log, VkImage image, VkImageLayout layout, std::span<const Part> parts) {
  const auto reads_first = [](const Part& part) {
    if constexpr (requires { part.srcSubresource; }) {
      return part.srcSubresource.mipLevel == 0 && part.srcSubresource.baseArrayLayer == 0;
    } else {
      return part.imageSubresource.mipLevel == 0 && part.imageSubresource.baseArrayLayer == 0;
    }
  };
  if (std::ranges::any_of(parts, reads_first)) log.transfer_from(image, layout);
}

template <typename Part>
void Transfer(CommandLog& log, VkImage source, VkImageLayout source_layout, VkImage target,
              VkImageLayout target_layout, uint32_t count, const Part* parts) {
  note_source(log, source, source_layout, std::span(parts, count));
  note_target(log, target, target_layout, std::span(parts, count));
}

void BlitImage(CommandLog& log, VkImage source, VkImageLayout source_layout, VkImage target,
               VkImageLayout target_layout, uint32_t count, const VkImageBlit* parts, VkFilter) {
  Transfer(log, source, source_layout, target, target_layout, count, parts);
}

void CopyBufferToImage(CommandLog& log, VkBuffer, VkImage image, VkImageLayout layout, uint32_t count,
                       const VkBufferImageCopy* parts) {
  note_target(log, image, layout, std::span(parts, count));
}

void CopyImageToBuffer(CommandLog& log, VkImage image, VkImageLayout layout, VkBuffer, uint32_t count,
                       const VkBufferImageCopy* parts) {
  note_source(log, image, layout, std::span(parts, count));
}

template <typename Info>
void Transfer2(CommandLog& log, const Info* info) {
  const std::span parts(info->pRegions, info->regionCount);
  if constexpr (requires { info->srcImage; }) note_source(log, info->srcImage, info->srcImageLayout, parts);
  if constexpr (requires { info->dstImage; }) note_target(log, info->dstImage, info->dstImageLayout, parts);
}

void ClearColorImage(CommandLog& log, VkImage image, VkImageLayout layout, const VkClearColorValue*,
                     uint32_t count, const VkImageSubresourceRange* ranges) {
  if (std::any_of(ranges, ranges + count, tracking::has_first_layer)) log.transfer_to(image, layout, {});
}

[[gnu::cold, gnu::noinline]] Tracking& tracking_of(VkCommandBuffer buffer) {
  return *device_of(buffer).tracking;
}

template <size_t Index, auto Note>
struct Command;

template <size_t Index, typename... Arguments, void (*Note)(CommandLog&, Arguments...)>
struct Command<Index, Note> {
  [[gnu::flatten]] static VKAPI_ATTR void VKAPI_CALL hook(VkCommandBuffer buffer, Arguments... arguments) {
    CommandLog* log = Tracking::log_of(buffer);
    // A command buffer has no log only after the tracker has run out of memory.
    auto& tracker = log ? static_cast<Tracking&>(log->tracker()) : tracking_of(buffer);
    reinterpret_cast<decltype(&hook)>(tracker.next_commands[Index])(buffer, arguments...);
    if (log) tracker.guard([&] { Note(*log, arguments...); });
  }
};

}  // namespace

std::span<const Hook> command_hooks() {
  constexpr size_t kFirst = __COUNTER__ + 1;
#define HDRLIFT_COMMAND(name, note)                                                                   \
  Hook {                                                                                              \
    "vkCmd" #name, reinterpret_cast<PFN_vkVoidFunction>(Command<__COUNTER__ - kFirst, &(note)>::hook) \
  }
#define HDRLIFT_PROMOTED(name, vendor, note) HDRLIFT_COMMAND(name, note), HDRLIFT_COMMAND(name##vendor, note)
  static const std::array hooks{
      HDRLIFT_COMMAND(BeginRenderPass, BeginRenderPass),
      HDRLIFT_PROMOTED(BeginRenderPass2, KHR, BeginRenderPass2),
      HDRLIFT_PROMOTED(BeginRendering, KHR, BeginRendering),
      HDRLIFT_COMMAND(EndRenderPass, EndPass),
      HDRLIFT_PROMOTED(EndRenderPass2, KHR, EndPass2),
      HDRLIFT_PROMOTED(EndRendering, KHR, EndPass),
      HDRLIFT_PROMOTED(EndRendering2, KHR, EndPass2),
      HDRLIFT_COMMAND(EndRendering2EXT, EndPass2),
      HDRLIFT_COMMAND(SetViewport, SetViewport),
      HDRLIFT_PROMOTED(SetViewportWithCount, EXT, SetViewportWithCount),
      HDRLIFT_COMMAND(ExecuteCommands, ExecuteCommands),
      HDRLIFT_COMMAND(PipelineBarrier, PipelineBarrier),
      HDRLIFT_PROMOTED(PipelineBarrier2, KHR, PipelineBarrier2),
      HDRLIFT_COMMAND(WaitEvents, WaitEvents),
      HDRLIFT_PROMOTED(WaitEvents2, KHR, WaitEvents2),
      HDRLIFT_PROMOTED(SetEvent2, KHR, SetEvent2),
      HDRLIFT_COMMAND(CopyImage, Transfer<VkImageCopy>),
      HDRLIFT_COMMAND(ResolveImage, Transfer<VkImageResolve>),
      HDRLIFT_COMMAND(BlitImage, BlitImage),
      HDRLIFT_COMMAND(CopyBufferToImage, CopyBufferToImage),
      HDRLIFT_COMMAND(CopyImageToBuffer, CopyImageToBuffer),
      HDRLIFT_PROMOTED(CopyImage2, KHR, Transfer2<VkCopyImageInfo2>),
      HDRLIFT_PROMOTED(ResolveImage2, KHR, Transfer2<VkResolveImageInfo2>),
      HDRLIFT_PROMOTED(BlitImage2, KHR, Transfer2<VkBlitImageInfo2>),
      HDRLIFT_PROMOTED(CopyBufferToImage2, KHR, Transfer2<VkCopyBufferToImageInfo2>),
      HDRLIFT_PROMOTED(CopyImageToBuffer2, KHR, Transfer2<VkCopyImageToBufferInfo2>),
      HDRLIFT_COMMAND(ClearColorImage, ClearColorImage),
  };
#undef HDRLIFT_PROMOTED
#undef HDRLIFT_COMMAND
  return hooks;
}

}  // namespace hdrlift::layer
