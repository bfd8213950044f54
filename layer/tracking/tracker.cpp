#include "layer/tracking/tracker.hpp"

#include "core/base/log.hpp"
#include "layer/tracking/creation.hpp"

namespace hdrlift::tracking {

constinit Tracker::LastingLogs Tracker::logs_;

Tracker::~Tracker() {
  // A game should have destroyed its pools by now, but not every game does.
  while (!pool_handles_.empty()) remove_pool(*pool_handles_.begin());
}

void Tracker::stop(const char* reason) noexcept {
  const char* none = nullptr;
  if (obstacle_.compare_exchange_strong(none, reason)) log::warning("guessing highlights: {}", reason);
}

VkImage Tracker::add_image(VkImage image, const VkImageCreateInfo& info,
                           const VkAllocationCallbacks* allocator) noexcept {
  guard([&] {
    const std::shared_ptr<GameImage> followed = describe_image(info);
    if (!followed) return;
    followed->handle = image;
    followed->blits =
        gpu.supports(info.format, VK_FORMAT_FEATURE_BLIT_SRC_BIT | VK_FORMAT_FEATURE_BLIT_DST_BIT |
                                      VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT);
    if (may_add_usage_) make_copy_source(gpu, info, allocator, *followed);
    image = followed->handle;
    const Lock lock(mutex);
    resources.add_image(followed);
  });
  return image;
}

void Tracker::add_view(VkImageView view, const VkImageViewCreateInfo& info) {
  if (!resources.find_image(info.image)) return;
  const Lock lock(mutex);
  resources.add_view(view, info);
}

bool Tracker::remove_image(VkImage image, const VkAllocationCallbacks* allocator) noexcept {
  Lock lock(mutex);
  return resources.remove_image(lock, image, allocator);
}

bool Tracker::remove_memory(VkDeviceMemory memory, const VkAllocationCallbacks* allocator) noexcept {
  Lock lock(mutex);
  return resources.remove_memory(lock, memory, allocator);
}

void Tracker::bind_image(VkImage image, VkDeviceMemory memory, VkDeviceSize offset, bool by_plane) noexcept {
  // This call cannot ask about one plane, so such an image is taken to reach the memory's end.
  VkMemoryRequirements needed{.size = VK_WHOLE_SIZE};
  if (!by_plane) gpu.GetImageMemoryRequirements(gpu.device, image, &needed);
  locked([&](Lock& lock) { resources.bind_image(lock, image, {memory, offset, needed.size}); });
}

void Tracker::bind_buffer(VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset) noexcept {
  VkMemoryRequirements needed{};
  gpu.GetBufferMemoryRequirements(gpu.device, buffer, &needed);
  locked([&](Lock& lock) { resources.bind_buffer(lock, buffer, {memory, offset, needed.size}); });
}

void Tracker::host_uses(VkImage image, bool changes) noexcept {
  const std::shared_ptr<GameImage>& followed = resources.find_image(image);
  if (!followed) return;
  Lock lock(mutex);
  followed->layout = VK_IMAGE_LAYOUT_UNDEFINED;
  if (changes) followed->holds = 0;
  resources.settle(lock, *followed);
}

void Tracker::add_pool(VkCommandPool pool, const VkCommandPoolCreateInfo& info) {
  const bool takes_copies = !(info.flags & VK_COMMAND_POOL_CREATE_PROTECTED_BIT) &&
                            (gpu.families[info.queueFamilyIndex].queueFlags & VK_QUEUE_COMPUTE_BIT);
  pools_.add(pool, std::make_unique<Pool>(Pool{info.queueFamilyIndex, takes_copies}));
  const Lock lock(mutex);
  pool_handles_.insert(pool);
}

void Tracker::add_buffers(const VkCommandBufferAllocateInfo& info, const VkCommandBuffer* buffers) {
  Pool* pool = pools_.find(info.commandPool).get();
  if (!pool) return;
  for (VkCommandBuffer buffer : std::span(buffers, info.commandBufferCount)) {
    pool->buffers.insert(buffer);
    logs().add(buffer, std::make_unique<CommandLog>(*this, buffer, info.commandPool, pool->family,
                                                    info.level == VK_COMMAND_BUFFER_LEVEL_SECONDARY,
                                                    pool->takes_copies));
  }
}

void Tracker::remove_buffers(std::span<const VkCommandBuffer> buffers) noexcept {
  for (VkCommandBuffer buffer : buffers) {
    if (const std::unique_ptr<CommandLog> log = logs().take(buffer))
      pools_.find(log->pool())->buffers.erase(buffer);
  }
}

void Tracker::remove_pool(VkCommandPool handle) noexcept {
  if (const std::unique_ptr<Pool> pool = pools_.take(handle)) {
    for (VkCommandBuffer buffer : pool->buffers) logs().take(buffer);
  }
  const Lock lock(mutex);
  pool_handles_.erase(handle);
}

void Tracker::replay(VkCommandBuffer buffer, VkQueue queue, ReadImages& contested) {
  if (CommandLog* log = log_of(buffer)) history.replay(log->steps(), queue, log->submit(), contested);
}

VkResult Tracker::submitted(VkResult result) noexcept {
  // The commands have been taken in, and did not run.
  if (result < 0)
    stop("the driver refused the game's commands, so their effect is in doubt. Start the game again.");
  return noted(result);
}

VkResult Tracker::noted(VkResult result) const noexcept {
  if (result == VK_ERROR_DEVICE_LOST) net->device_lost();
  return result;
}

}  // namespace hdrlift::tracking
