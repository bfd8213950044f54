#pragma once

#include <cstring>
#include <memory>
#include <mutex>

#include "core/gpu/commands.hpp"
#include "layer/hooks/loader_link.hpp"
#include "layer/hooks/registry.hpp"
#include "tests/harness/display/test_display.hpp"

namespace hdrlift::test::display {

struct Instance {
  VkInstance handle = nullptr;
  PFN_vkGetInstanceProcAddr next = nullptr;
  std::map<std::string, PFN_vkVoidFunction> functions;
};

/// What the layers above take for a VkQueue.
struct Queue {
  const void* loader_data = nullptr;
};

struct Device {
  Queue queues[3][2];
  PFN_vkGetDeviceProcAddr next = nullptr;
  std::optional<vk::Gpu> gpu;
  std::mutex queue_mutex;
  VkQueue real_queue = nullptr;

  template <typename Function>
  Function find(const char* name) const {
    return reinterpret_cast<Function>(next(gpu->device, name));
  }
  VkResult submit(uint32_t count, const VkSubmitInfo* submits, VkFence fence);
  void wait_idle();
};

layer::Registry<const void*, Instance>& instances();
layer::Registry<const void*, Device>& devices();

/// It aborts for an object that was not given the loader's data.
template <typename Handle>
Device& device_of(Handle handle) {
  const std::shared_ptr<Device> device = devices().find(layer::dispatch_key(handle));
  if (!device) std::abort();
  return *device;
}

/// Guards test_display() and the swapchains.
std::mutex& state_mutex();
/// Counts a call. One that `can_fail` gets the error that it should return, if any.
VkResult note_call(const char* function, bool can_fail = true);
void note_objects(int change);
void note_image(const VkImageCreateInfo& info);
bool device_is_lost();
/// Frees those that a game has leaked.
void drop_swapchains(const Device& device);

// Each returns its function of that name, or null.
PFN_vkVoidFunction surface_function(const char* name);
PFN_vkVoidFunction swapchain_function(const char* name);
PFN_vkVoidFunction counted_function(const char* name);

#define HDRLIFT_OFFER_AS(function, hook) \
  if (std::strcmp(name, "vk" #function) == 0) return reinterpret_cast<PFN_vkVoidFunction>(hook);
#define HDRLIFT_OFFER(function) HDRLIFT_OFFER_AS(function, function)

}  // namespace hdrlift::test::display
