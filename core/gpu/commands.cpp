#include "core/gpu/commands.hpp"

#include <algorithm>

namespace hdrlift::vk {

Commands::Commands(const Gpu& gpu, uint32_t family)
    : gpu_(&gpu),
      family_(family),
      pool_(make(gpu, VkCommandPoolCreateInfo{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                              .queueFamilyIndex = family})) {
  const VkCommandBufferAllocateInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                         .commandPool = pool_.get(),
                                         .commandBufferCount = 1};
  check(gpu.AllocateCommandBuffers(gpu.device, &info, &buffer_), "vkAllocateCommandBuffers");
  if (gpu.adopt) check(gpu.adopt(gpu.device, buffer_), "vkSetDeviceLoaderData");
}

void Commands::begin() {
  check(gpu_->ResetCommandPool(gpu_->device, pool_.get(), 0), "vkResetCommandPool");
  const VkCommandBufferBeginInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
  check(gpu_->BeginCommandBuffer(buffer_, &info), "vkBeginCommandBuffer");
}

void Commands::end() {
  check(gpu_->EndCommandBuffer(buffer_), "vkEndCommandBuffer");
}

void Commands::barrier(Scope before, Scope after) const {
  const VkMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                .srcAccessMask = before.access,
                                .dstAccessMask = after.access};
  gpu_->CmdPipelineBarrier(buffer_, before.stages, after.stages, 0, 1, &barrier, 0, nullptr, 0, nullptr);
}

void Commands::transition(VkImage image, VkImageLayout from, VkImageLayout to, Scope before,
                          Scope after) const {
  const VkImageMemoryBarrier barrier{
      .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
      .srcAccessMask = before.access,
      .dstAccessMask = after.access,
      .oldLayout = from,
      .newLayout = to,
      .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
      .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
      .image = image,
      .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, VK_REMAINING_ARRAY_LAYERS}};
  gpu_->CmdPipelineBarrier(buffer_, before.stages, after.stages, 0, 0, nullptr, 0, nullptr, 1, &barrier);
}

Completion::Completion(const Gpu& gpu)
    : gpu_(gpu), fence_(make(gpu, VkFenceCreateInfo{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO})) {}

bool Completion::done() const noexcept {
  const VkResult result = gpu_.GetFenceStatus(gpu_.device, fence_.get());
  return result == VK_SUCCESS || result == VK_ERROR_DEVICE_LOST;
}

void Completion::wait() const noexcept {
  // A wait that fails for lack of memory has not waited, and what follows would free objects in use.
  constexpr int kAttempts = 100;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    const VkResult result = gpu_.WaitForFences(gpu_.device, 1, fence_.address(), VK_TRUE, UINT64_MAX);
    if (result == VK_SUCCESS || result == VK_ERROR_DEVICE_LOST) return;
  }
}

void Completion::wait_for(std::chrono::nanoseconds patience) const noexcept {
  gpu_.WaitForFences(gpu_.device, 1, fence_.address(), VK_TRUE, patience.count());
}

Queue::~Queue() {
  for (const Entry& entry : entries_) {
    if (entry.submitted) entry.completion->wait();
  }
}

std::shared_ptr<const Completion> Queue::submit(const VkSubmitInfo& info) {
  auto entry = std::find_if(entries_.begin(), entries_.end(), [](const Entry& candidate) {
    return candidate.completion.use_count() == 1 && (!candidate.submitted || candidate.completion->done());
  });
  if (entry == entries_.end()) {
    // How many are in use varies with timing. Spares keep a later frame from having to make one.
    constexpr size_t kBatch = 8;
    for (size_t made = 0; made < kBatch; ++made) entries_.push_back({std::make_shared<Completion>(gpu_)});
    entry = std::prev(entries_.end());
  }
  // Taking a reference orders this thread after the one that dropped the last.
  std::shared_ptr<Completion> completion = entry->completion;
  if (entry->submitted)
    check(gpu_.ResetFences(gpu_.device, 1, completion->fence_.address()), "vkResetFences");
  entry->submitted = false;
  check(gpu_.QueueSubmit(queue_, 1, &info, completion->fence_.get()), "vkQueueSubmit");
  entry->submitted = true;
  return completion;
}

}  // namespace hdrlift::vk
