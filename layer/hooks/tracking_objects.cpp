// The calls on devices and queues that the tracker follows. Each gets the function beneath as `next`. An
// object is forgotten before the driver destroys it, because the driver may give its handle to another
// thread.
#include "layer/hooks/boundary.hpp"
#include "layer/hooks/device.hpp"
#include "layer/hooks/tracking.hpp"

namespace hdrlift::layer {
namespace {

using tracking::Lock;

/// Passes `result` on, and runs `note` if it is a success.
template <typename Note>
VkResult then(VkResult result, Tracking& tracker, Note note) {
  if (result == VK_SUCCESS) tracker.guard(note);
  return result;
}

void DestroyImage(Tracking& tracker, PFN_vkDestroyImage next, VkDevice device, VkImage image,
                  Allocator allocator) {
  if (tracker.remove_image(image, allocator)) next(device, image, allocator);
}

VkResult CreateImageView(Tracking& tracker, PFN_vkCreateImageView next, VkDevice device,
                         const VkImageViewCreateInfo* info, Allocator allocator, VkImageView* view) {
  return then(next(device, info, allocator, view), tracker, [&] { tracker.add_view(*view, *info); });
}

void DestroyImageView(Tracking& tracker, PFN_vkDestroyImageView next, VkDevice device, VkImageView view,
                      Allocator allocator) {
  tracker.resources.remove_view(view);
  next(device, view, allocator);
}

VkResult AllocateMemory(Tracking& tracker, PFN_vkAllocateMemory next, VkDevice device,
                        const VkMemoryAllocateInfo* info, Allocator allocator, VkDeviceMemory* memory) {
  return then(next(device, info, allocator, memory), tracker, [&] {
    const Lock lock(tracker.mutex);
    tracker.resources.add_memory(*memory, info->allocationSize);
  });
}

void FreeMemory(Tracking& tracker, PFN_vkFreeMemory next, VkDevice device, VkDeviceMemory memory,
                Allocator allocator) {
  if (tracker.remove_memory(memory, allocator)) next(device, memory, allocator);
}

VkResult BindImageMemory(Tracking& tracker, PFN_vkBindImageMemory next, VkDevice device, VkImage image,
                         VkDeviceMemory memory, VkDeviceSize offset) {
  return then(next(device, image, memory, offset), tracker,
              [&] { tracker.bind_image(image, memory, offset, false); });
}

VkResult BindBufferMemory(Tracking& tracker, PFN_vkBindBufferMemory next, VkDevice device, VkBuffer buffer,
                          VkDeviceMemory memory, VkDeviceSize offset) {
  return then(next(device, buffer, memory, offset), tracker,
              [&] { tracker.bind_buffer(buffer, memory, offset); });
}

VkResult BindBufferMemory2(Tracking& tracker, PFN_vkBindBufferMemory2 next, VkDevice device, uint32_t count,
                           const VkBindBufferMemoryInfo* infos) {
  return then(next(device, count, infos), tracker, [&] {
    for (const VkBindBufferMemoryInfo& info : std::span(infos, count))
      tracker.bind_buffer(info.buffer, info.memory, info.memoryOffset);
  });
}

void DestroyBuffer(Tracking& tracker, PFN_vkDestroyBuffer next, VkDevice device, VkBuffer buffer,
                   Allocator allocator) {
  tracker.locked([&](Lock&) { tracker.resources.remove_buffer(buffer); });
  next(device, buffer, allocator);
}

VkResult QueueBindSparse(Tracking& tracker, PFN_vkQueueBindSparse next, VkQueue queue, uint32_t count,
                         const VkBindSparseInfo* infos, VkFence fence) {
  tracker.locked([&](Lock& lock) {
    const auto note = [&](const auto* resources, uint32_t resource_count) {
      for (const auto& resource : std::span(resources, resource_count)) {
        for (const auto& bind : std::span(resource.pBinds, resource.bindCount))
          tracker.resources.bind_sparse(lock, bind.memory);
      }
    };
    for (const VkBindSparseInfo& info : std::span(infos, count)) {
      note(info.pBufferBinds, info.bufferBindCount);
      note(info.pImageOpaqueBinds, info.imageOpaqueBindCount);
      note(info.pImageBinds, info.imageBindCount);
    }
  });
  return next(queue, count, infos, fence);
}

template <typename Info>
VkResult CreateRenderPass(Tracking& tracker,
                          VkResult(VKAPI_PTR* next)(VkDevice, const Info*, Allocator, VkRenderPass*),
                          VkDevice device, const Info* info, Allocator allocator, VkRenderPass* pass) {
  return then(next(device, info, allocator, pass), tracker, [&] {
    tracker.render_passes.add(*pass,
                              std::make_unique<tracking::Attachments>(tracking::attachments_of(*info)));
  });
}

void DestroyRenderPass(Tracking& tracker, PFN_vkDestroyRenderPass next, VkDevice device, VkRenderPass pass,
                       Allocator allocator) {
  tracker.render_passes.take(pass);
  next(device, pass, allocator);
}

VkResult CreateFramebuffer(Tracking& tracker, PFN_vkCreateFramebuffer next, VkDevice device,
                           const VkFramebufferCreateInfo* info, Allocator allocator,
                           VkFramebuffer* framebuffer) {
  return then(next(device, info, allocator, framebuffer), tracker, [&] {
    if (info->flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) return;
    tracker.framebuffers.add(
        *framebuffer, std::make_unique<std::vector<VkImageView>>(info->pAttachments,
                                                                 info->pAttachments + info->attachmentCount));
  });
}

void DestroyFramebuffer(Tracking& tracker, PFN_vkDestroyFramebuffer next, VkDevice device,
                        VkFramebuffer framebuffer, Allocator allocator) {
  tracker.framebuffers.take(framebuffer);
  next(device, framebuffer, allocator);
}

VkResult CreateCommandPool(Tracking& tracker, PFN_vkCreateCommandPool next, VkDevice device,
                           const VkCommandPoolCreateInfo* info, Allocator allocator, VkCommandPool* pool) {
  return then(next(device, info, allocator, pool), tracker, [&] { tracker.add_pool(*pool, *info); });
}

void DestroyCommandPool(Tracking& tracker, PFN_vkDestroyCommandPool next, VkDevice device, VkCommandPool pool,
                        Allocator allocator) {
  tracker.remove_pool(pool);
  next(device, pool, allocator);
}

VkResult AllocateCommandBuffers(Tracking& tracker, PFN_vkAllocateCommandBuffers next, VkDevice device,
                                const VkCommandBufferAllocateInfo* info, VkCommandBuffer* buffers) {
  return then(next(device, info, buffers), tracker, [&] { tracker.add_buffers(*info, buffers); });
}

void FreeCommandBuffers(Tracking& tracker, PFN_vkFreeCommandBuffers next, VkDevice device, VkCommandPool pool,
                        uint32_t count, const VkCommandBuffer* buffers) {
  tracker.remove_buffers({buffers, count});
  next(device, pool, count, buffers);
}

/// Resets need no hook, since a command buffer has to begin again before it is submitted.
VkResult BeginCommandBuffer(Tracking&, PFN_vkBeginCommandBuffer next, VkCommandBuffer buffer,
                            const VkCommandBufferBeginInfo* info) {
  const VkResult result = next(buffer, info);
  if (tracking::CommandLog* log = Tracking::log_of(buffer)) log->begin(info->flags);
  return result;
}

VkResult QueueSubmit(Tracking& tracker, PFN_vkQueueSubmit next, VkQueue queue, uint32_t count,
                     const VkSubmitInfo* batches, VkFence fence) {
  tracker.submit(queue, [&](const auto& take) {
    for (const VkSubmitInfo& batch : std::span(batches, count))
      std::for_each_n(batch.pCommandBuffers, batch.commandBufferCount, take);
  });
  return tracker.submitted(next(queue, count, batches, fence));
}

VkResult QueueSubmit2(Tracking& tracker, PFN_vkQueueSubmit2 next, VkQueue queue, uint32_t count,
                      const VkSubmitInfo2* batches, VkFence fence) {
  tracker.submit(queue, [&](const auto& take) {
    for (const VkSubmitInfo2& batch : std::span(batches, count)) {
      for (const auto& info : std::span(batch.pCommandBufferInfos, batch.commandBufferInfoCount))
        take(info.commandBuffer);
    }
  });
  return tracker.submitted(next(queue, count, batches, fence));
}

/// A call from which a game may first learn that its device is lost.
template <typename Function>
struct Waiting;

template <typename... Arguments>
struct Waiting<VkResult(VKAPI_PTR*)(Arguments...)> {
  static VkResult call(Tracking& tracker, VkResult(VKAPI_PTR* next)(Arguments...), Arguments... arguments) {
    return tracker.noted(next(arguments...));
  }
};

// The structs of VK_EXT_host_image_copy, which is newer than the headers, as far as they are read.
struct HostCopy {
  VkStructureType type;
  const void* next;
  VkFlags flags;
  VkImage image;
  VkImageLayout layout;
  /// Only in a copy from image to image.
  VkImage target;
};
struct HostTransition {
  VkStructureType type;
  const void* next;
  VkImage image;
  VkImageLayout from, to;
  VkImageSubresourceRange range;
};

template <bool WritesFirst, bool HasTarget>
VkResult CopyOnHost(Tracking& tracker, VkResult(VKAPI_PTR* next)(VkDevice, const HostCopy*), VkDevice device,
                    const HostCopy* info) {
  tracker.host_uses(info->image, WritesFirst);
  if (HasTarget) tracker.host_uses(info->target, true);
  return next(device, info);
}
constexpr auto kCopyFromMemory = CopyOnHost<true, false>;
constexpr auto kCopyToMemory = CopyOnHost<false, false>;
constexpr auto kCopyBetweenImages = CopyOnHost<false, true>;

VkResult TransitionOnHost(Tracking& tracker,
                          VkResult(VKAPI_PTR* next)(VkDevice, uint32_t, const HostTransition*),
                          VkDevice device, uint32_t count, const HostTransition* transitions) {
  for (const HostTransition& transition : std::span(transitions, count))
    tracker.host_uses(transition.image, true);
  return next(device, count, transitions);
}

template <size_t Index, auto Body>
struct Call;

template <size_t Index, typename Result, typename Next, typename Owner, typename... Arguments,
          Result (*Body)(Tracking&, Next, Owner, Arguments...)>
struct Call<Index, Body> {
  static VKAPI_ATTR Result VKAPI_CALL hook(Owner owner, Arguments... arguments) {
    Tracking* tracker = nullptr;
    if constexpr (std::is_same_v<Owner, VkCommandBuffer>) {
      // Finding the device takes a lock.
      if (const auto* log = Tracking::log_of(owner)) tracker = &static_cast<Tracking&>(log->tracker());
    }
    if (!tracker) tracker = device_of(owner).tracking.get();
    return Body(*tracker, reinterpret_cast<Next>(tracker->next_objects[Index]), owner, arguments...);
  }
};

}  // namespace

std::span<const Hook> object_hooks() {
  constexpr size_t kFirst = __COUNTER__ + 1;
#define HDRLIFT_CALL_AS(name, body)                                                          \
  Hook {                                                                                     \
    "vk" #name, reinterpret_cast<PFN_vkVoidFunction>(Call<__COUNTER__ - kFirst, body>::hook) \
  }
#define HDRLIFT_CALL(name) HDRLIFT_CALL_AS(name, name)
#define HDRLIFT_WAIT(name) HDRLIFT_CALL_AS(name, Waiting<PFN_vk##name>::call)
#define HDRLIFT_PROMOTED(name, vendor, body) HDRLIFT_CALL_AS(name, body), HDRLIFT_CALL_AS(name##vendor, body)
  static const std::array hooks{
      HDRLIFT_CALL(DestroyImage),
      HDRLIFT_CALL(CreateImageView),
      HDRLIFT_CALL(DestroyImageView),
      HDRLIFT_CALL(AllocateMemory),
      HDRLIFT_CALL(FreeMemory),
      HDRLIFT_CALL(BindImageMemory),
      HDRLIFT_CALL(BindBufferMemory),
      HDRLIFT_PROMOTED(BindBufferMemory2, KHR, BindBufferMemory2),
      HDRLIFT_CALL(DestroyBuffer),
      HDRLIFT_CALL(QueueBindSparse),
      HDRLIFT_CALL_AS(CreateRenderPass, CreateRenderPass<VkRenderPassCreateInfo>),
      HDRLIFT_PROMOTED(CreateRenderPass2, KHR, CreateRenderPass<VkRenderPassCreateInfo2>),
      HDRLIFT_CALL(DestroyRenderPass),
      HDRLIFT_CALL(CreateFramebuffer),
      HDRLIFT_CALL(DestroyFramebuffer),
      HDRLIFT_CALL(CreateCommandPool),
      HDRLIFT_CALL(DestroyCommandPool),
      HDRLIFT_CALL(AllocateCommandBuffers),
      HDRLIFT_CALL(FreeCommandBuffers),
      HDRLIFT_CALL(BeginCommandBuffer),
      HDRLIFT_CALL(QueueSubmit),
      HDRLIFT_PROMOTED(QueueSubmit2, KHR, QueueSubmit2),
      HDRLIFT_WAIT(WaitForFences),
      HDRLIFT_WAIT(GetFenceStatus),
      HDRLIFT_WAIT(WaitSemaphores),
      HDRLIFT_WAIT(WaitSemaphoresKHR),
      HDRLIFT_WAIT(QueueWaitIdle),
      HDRLIFT_WAIT(DeviceWaitIdle),
      HDRLIFT_WAIT(AcquireNextImageKHR),
      HDRLIFT_PROMOTED(CopyMemoryToImage, EXT, kCopyFromMemory),
      HDRLIFT_PROMOTED(CopyImageToMemory, EXT, kCopyToMemory),
      HDRLIFT_PROMOTED(CopyImageToImage, EXT, kCopyBetweenImages),
      HDRLIFT_PROMOTED(TransitionImageLayout, EXT, TransitionOnHost),
  };
#undef HDRLIFT_PROMOTED
#undef HDRLIFT_WAIT
#undef HDRLIFT_CALL
#undef HDRLIFT_CALL_AS
  return hooks;
}

}  // namespace hdrlift::layer
