#pragma once

#include <unordered_set>

#include "layer/tracking/command_log.hpp"
#include "layer/tracking/history.hpp"
#include "layer/tracking/safety_net.hpp"

namespace hdrlift::tracking {

/// Follows one device's float images through the game's commands. Any thread may call it. Recording a command
/// never takes `mutex`; making and destroying objects, submitting and presenting do, but never across a wait.
class Tracker {
 public:
  Tracker(const vk::Gpu& device, bool may_add_usage, std::unique_ptr<SafetyNet> safety_net)
      : gpu(device),
        net(std::move(safety_net)),
        resources(device),
        history(resources),
        may_add_usage_(may_add_usage) {}
  /// The layer's frames must have finished.
  ~Tracker();

  /// Null for a command buffer that is not followed. It takes no lock.
  static CommandLog* log_of(VkCommandBuffer buffer) noexcept { return logs().find(buffer).get(); }

  /// Why nothing can be offered any more. Else null.
  const char* obstacle() const { return obstacle_.load(std::memory_order_relaxed); }
  /// Runs `note`. If that fails the record has a gap, and nothing is offered from then on.
  template <typename Note>
  void guard(Note note) noexcept {
    try {
      note();
    } catch (const std::exception&) {
      stop("hdrlift ran out of memory while it followed the game's images. Start the game again.");
    }
  }
  /// The same with the mutex, which `note` gets.
  template <typename Note>
  void locked(Note note) noexcept {
    Lock lock(mutex);
    guard([&] { note(lock); });
  }
  void stop(const char* reason) noexcept;

  /// After the driver has made `image`. Returns the handle that the game gets, which may be another.
  VkImage add_image(VkImage image, const VkImageCreateInfo& info,
                    const VkAllocationCallbacks* allocator) noexcept;
  void add_view(VkImageView view, const VkImageViewCreateInfo& info);
  /// These return whether the caller may destroy the object. Otherwise the tracker does, once the layer's
  /// frames are done with it.
  bool remove_image(VkImage image, const VkAllocationCallbacks* allocator) noexcept;
  bool remove_memory(VkDeviceMemory memory, const VkAllocationCallbacks* allocator) noexcept;
  /// After the driver has bound it.
  void bind_image(VkImage image, VkDeviceMemory memory, VkDeviceSize offset, bool by_plane) noexcept;
  void bind_buffer(VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset) noexcept;
  /// Before the host copies to or from an image, or changes its layout.
  void host_uses(VkImage image, bool changes) noexcept;

  void add_pool(VkCommandPool pool, const VkCommandPoolCreateInfo& info);
  void add_buffers(const VkCommandBufferAllocateInfo& info, const VkCommandBuffer* buffers);
  /// Call these before the driver frees the handles, which it may then give to another thread.
  void remove_buffers(std::span<const VkCommandBuffer> buffers) noexcept;
  void remove_pool(VkCommandPool handle) noexcept;

  /// Before the driver gets the command buffers that `visit` passes to its argument.
  template <typename Visit>
  void submit(VkQueue queue, Visit visit) noexcept {
    locked([&](Lock& lock) {
      ReadImages contested;
      visit([&](VkCommandBuffer buffer) { replay(buffer, queue, contested); });
      // The game cannot know of the layer's read, so nothing of its own orders another queue after it.
      for (const std::shared_ptr<ReadImage>& image : contested) resources.settle(lock, *image);
    });
  }
  /// These pass on what the driver has returned: for that submit, and for any other call.
  VkResult submitted(VkResult result) noexcept;
  VkResult noted(VkResult result) const noexcept;

  const vk::Gpu& gpu;
  const std::unique_ptr<SafetyNet> net;
  HandleMap<VkRenderPass, std::unique_ptr<Attachments>> render_passes;
  /// Imageless ones are not listed.
  HandleMap<VkFramebuffer, std::unique_ptr<std::vector<VkImageView>>> framebuffers;

  std::mutex mutex;
  Resources resources;
  History history;
  /// For each window, the moment up to which its presents have taken the contents.
  std::list<uint64_t> windows;

 private:
  struct Pool {
    uint32_t family = 0;
    bool takes_copies = false;
    std::unordered_set<VkCommandBuffer> buffers;
  };

  /// Of all devices, since a command names only its command buffer.
  using Logs = HandleMap<VkCommandBuffer, std::unique_ptr<CommandLog>>;
  /// Never destroyed, because games destroy devices from their own exit handlers.
  union LastingLogs {
    constexpr LastingLogs() : map() {}
    ~LastingLogs() {}
    Logs map;
  };
  static Logs& logs() noexcept { return logs_.map; }
  void replay(VkCommandBuffer buffer, VkQueue queue, ReadImages& contested);

  static constinit LastingLogs logs_;
  const bool may_add_usage_;
  std::atomic<const char*> obstacle_ = nullptr;
  /// Vulkan gives a pool to one thread at a time.
  HandleMap<VkCommandPool, std::unique_ptr<Pool>> pools_;
  std::unordered_set<VkCommandPool> pool_handles_;
};

}  // namespace hdrlift::tracking
