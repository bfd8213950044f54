#pragma once

#include <memory>
#include <optional>

#include "core/gpu/commands.hpp"
#include "tools/gpu/findings.hpp"

namespace hdrlift {

/// Owns an instance and its device, either of which may be null.
struct VulkanHandles {
  ~VulkanHandles() { destroy(); }
  void destroy();

  Findings findings;
  VkInstance instance = nullptr;
  VkDevice device = nullptr;
};

/// Owns a Vulkan instance, a device and its compute queue, with no window. One thread at a time may use it.
class ComputeDevice {
 public:
  /// `name` is part of a device's name; when empty, the fastest kind of device is taken. Throws Error.
  ComputeDevice(const std::string& name, bool validate);

  const vk::Gpu& gpu() const { return *gpu_; }
  vk::Queue& queue() { return *queue_; }
  /// Whether VK_KHR_pipeline_executable_properties is on.
  bool has_statistics() const { return has_statistics_; }
  /// Submits, and waits for the end. A finding of the validation layer is an Error.
  std::shared_ptr<const vk::Completion> run(VkCommandBuffer commands);

 private:
  VulkanHandles handles_;
  bool has_statistics_ = false;
  std::optional<vk::Gpu> gpu_;
  std::optional<vk::Queue> queue_;
};

}  // namespace hdrlift
