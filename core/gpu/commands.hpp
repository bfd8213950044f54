#pragma once

#include <chrono>
#include <initializer_list>
#include <memory>

#include "core/gpu/gpu.hpp"

namespace hdrlift::vk {

/// One side of a barrier.
struct Scope {
  VkPipelineStageFlags stages = 0;
  VkAccessFlags access = 0;
};

inline constexpr Scope kAnything{VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                 VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
inline constexpr Scope kCompute{VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT,
                                VK_ACCESS_SHADER_READ_BIT | VK_ACCESS_SHADER_WRITE_BIT};
inline constexpr Scope kTransfer{VK_PIPELINE_STAGE_TRANSFER_BIT,
                                 VK_ACCESS_TRANSFER_READ_BIT | VK_ACCESS_TRANSFER_WRITE_BIT};
inline constexpr Scope kHost{VK_PIPELINE_STAGE_HOST_BIT, VK_ACCESS_HOST_READ_BIT};

constexpr Scope operator|(Scope first, Scope second) {
  return {first.stages | second.stages, first.access | second.access};
}

/// One command buffer, in a pool of its own so that no lock is needed. One thread at a time may use it.
class Commands {
 public:
  Commands(const Gpu& gpu, uint32_t family);

  /// Drops what was recorded, which must not be running, and starts again.
  void begin();
  void end();
  /// Orders all memory.
  void barrier(Scope before, Scope after) const;
  void transition(VkImage image, VkImageLayout from, VkImageLayout to, Scope before, Scope after) const;

  const Gpu& gpu() const { return *gpu_; }
  VkCommandBuffer get() const { return buffer_; }
  uint32_t family() const { return family_; }

 private:
  const Gpu* gpu_;
  uint32_t family_;
  CommandPool pool_;
  VkCommandBuffer buffer_ = nullptr;
};

/// The end of one submit. It stays meaningful for as long as anyone holds it, and any thread may ask.
class Completion {
 public:
  explicit Completion(const Gpu& gpu);

  /// Both count a lost device as done, because nothing runs on it any more.
  bool done() const noexcept;
  void wait() const noexcept;
  /// It may also return early, so ask `done` afterwards.
  void wait_for(std::chrono::nanoseconds patience) const noexcept;

 private:
  friend class Queue;
  const Gpu& gpu_;
  Fence fence_;
};

/// A queue that someone else owns. The caller must have the right to submit to it.
class Queue {
 public:
  Queue(const Gpu& gpu, VkQueue queue, uint32_t family) : gpu_(gpu), queue_(queue), family_(family) {}
  Queue(const Queue&) = delete;
  ~Queue();

  /// Allocates only while the number of completions in use grows. After a Failure nothing was submitted.
  std::shared_ptr<const Completion> submit(const VkSubmitInfo& info);

  VkQueue get() const { return queue_; }
  uint32_t family() const { return family_; }
  VkQueueFlags flags() const { return gpu_.families[family_].queueFlags; }

 private:
  struct Entry {
    std::shared_ptr<Completion> completion;
    bool submitted = false;
  };

  const Gpu& gpu_;
  VkQueue queue_;
  uint32_t family_;
  std::vector<Entry> entries_;
};

}  // namespace hdrlift::vk
