#pragma once

#include <vulkan/vulkan_core.h>

#include <utility>
#include <vector>

#include "core/base/error.hpp"

// clang-format off
#define HDRLIFT_DEVICE_FUNCTIONS(X)                                                                           \
  X(AllocateCommandBuffers) X(AllocateDescriptorSets) X(AllocateMemory) X(BeginCommandBuffer)                 \
  X(BindBufferMemory) X(BindImageMemory) X(CmdBindDescriptorSets) X(CmdBindPipeline) X(CmdClearColorImage)    \
  X(CmdCopyBufferToImage) X(CmdCopyImage) X(CmdCopyQueryPoolResults) X(CmdDispatch) X(CmdFillBuffer)          \
  X(CmdCopyBuffer) X(CmdPipelineBarrier) X(CmdPushConstants) X(CmdResetQueryPool) X(CmdWriteTimestamp)        \
  X(CreateBuffer) X(CreateCommandPool) X(CreateComputePipelines) X(CreateDescriptorPool)                      \
  X(CreateDescriptorSetLayout) X(CreateFence) X(CreateImage) X(CreateImageView) X(CreatePipelineLayout)       \
  X(CreateQueryPool) X(CreateSampler) X(CreateSemaphore) X(CreateShaderModule) X(DestroyBuffer)               \
  X(DestroyCommandPool) X(DestroyDescriptorPool) X(DestroyDescriptorSetLayout) X(DestroyFence)                \
  X(DestroyImage) X(DestroyImageView) X(DestroyPipeline) X(DestroyPipelineLayout) X(DestroyQueryPool)         \
  X(DestroySampler) X(DestroySemaphore) X(DestroyShaderModule) X(EndCommandBuffer) X(FreeMemory)              \
  X(GetBufferMemoryRequirements) X(GetFenceStatus) X(GetImageMemoryRequirements) X(MapMemory) X(QueueSubmit)  \
  X(CmdBlitImage) X(CmdResolveImage) X(ResetCommandPool) X(ResetFences) X(UpdateDescriptorSets)               \
  X(CmdBeginRenderPass) X(CmdEndRenderPass) X(CreateFramebuffer) X(CreateRenderPass) X(DestroyFramebuffer)    \
  X(DestroyRenderPass) X(WaitForFences)
// clang-format on
#define HDRLIFT_DECLARE_FUNCTION(name) PFN_vk##name name = nullptr;

namespace hdrlift::vk {

/// A Vulkan call failed.
class Failure : public Error {
 public:
  Failure(const char* call, VkResult result);
  VkResult result() const { return result_; }

 private:
  VkResult result_;
};

/// Throws Failure for an error code.
void check(VkResult result, const char* call);

/// Runs a two-call enumeration. `call` takes the count and the array.
template <typename Item, typename Call>
std::vector<Item> enumerate(const char* name, Call call) {
  std::vector<Item> items;
  for (VkResult result = VK_INCOMPLETE; result == VK_INCOMPLETE;) {
    uint32_t count = 0;
    check(call(&count, nullptr), name);
    if (count == 0) return {};
    items.resize(count);
    check(result = call(&count, items.data()), name);
    items.resize(count);
  }
  return items;
}

/// A device that someone else owns, with its functions and limits. It never changes, so any thread may use
/// it.
struct Gpu {
  /// Finishes a dispatchable object that was made beneath the loader.
  using Adopt = VkResult (*)(VkDevice device, void* object);

  Gpu(VkInstance instance, PFN_vkGetInstanceProcAddr instance_address, VkPhysicalDevice physical_device,
      VkDevice logical_device, PFN_vkGetDeviceProcAddr device_address, Adopt adopt_object = nullptr);

  /// The features of `format` with optimal tiling.
  bool supports(VkFormat format, VkFormatFeatureFlags features) const;

  VkPhysicalDevice physical;
  VkDevice device;
  Adopt adopt;
  VkPhysicalDeviceProperties properties{};
  VkPhysicalDeviceMemoryProperties memory{};
  std::vector<VkQueueFamilyProperties> families;
  HDRLIFT_DECLARE_FUNCTION(GetPhysicalDeviceFormatProperties)
  HDRLIFT_DECLARE_FUNCTION(GetPhysicalDeviceImageFormatProperties)
  HDRLIFT_DEVICE_FUNCTIONS(HDRLIFT_DECLARE_FUNCTION)
};

/// Owns one object of a Gpu, which must outlive it.
template <typename Handle, auto Destroy>
class Owned {
 public:
  Owned() = default;
  Owned(const Gpu& gpu, Handle handle) : gpu_(&gpu), handle_(handle) {}
  /// Makes the object with `create`, a vkCreate function of the usual shape that is called `name`.
  template <typename Create, typename Info>
  Owned(const Gpu& gpu, Create create, const Info& info, const char* name) : gpu_(&gpu) {
    check(create(gpu.device, &info, nullptr, &handle_), name);
  }
  Owned(Owned&& other) noexcept : gpu_(other.gpu_), handle_(std::exchange(other.handle_, Handle{})) {}
  Owned& operator=(Owned&& other) noexcept {
    std::swap(gpu_, other.gpu_);
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Owned() {
    if (handle_) (gpu_->*Destroy)(gpu_->device, handle_, nullptr);
  }

  Handle get() const { return handle_; }
  const Handle* address() const { return &handle_; }

 private:
  const Gpu* gpu_ = nullptr;
  Handle handle_{};
};

// Each line gives a class, and a function `make` that takes the object's create info.
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define HDRLIFT_OWNED(Name)                                            \
  using Name = Owned<Vk##Name, &Gpu::Destroy##Name>;                   \
  inline Name make(const Gpu& gpu, const Vk##Name##CreateInfo& info) { \
    return {gpu, gpu.Create##Name, info, "vkCreate" #Name};            \
  }
// NOLINTEND(bugprone-macro-parentheses)
HDRLIFT_OWNED(Buffer)
HDRLIFT_OWNED(CommandPool)
HDRLIFT_OWNED(DescriptorPool)
HDRLIFT_OWNED(DescriptorSetLayout)
HDRLIFT_OWNED(Fence)
HDRLIFT_OWNED(Framebuffer)
HDRLIFT_OWNED(Image)
HDRLIFT_OWNED(ImageView)
HDRLIFT_OWNED(PipelineLayout)
HDRLIFT_OWNED(QueryPool)
HDRLIFT_OWNED(RenderPass)
HDRLIFT_OWNED(Sampler)
HDRLIFT_OWNED(Semaphore)
HDRLIFT_OWNED(ShaderModule)
#undef HDRLIFT_OWNED
using Memory = Owned<VkDeviceMemory, &Gpu::FreeMemory>;
using Pipeline = Owned<VkPipeline, &Gpu::DestroyPipeline>;

}  // namespace hdrlift::vk
