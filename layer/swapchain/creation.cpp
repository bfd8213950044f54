#include "layer/swapchain/creation.hpp"

#include "layer/hooks/chain.hpp"
#include "layer/swapchain/situation.hpp"
#include "layer/swapchain/swapchain.hpp"

namespace hdrlift::layer {
namespace {

/// Makes the real swapchain that `decision` calls for. Throws Error.
VkSwapchainKHR create_real(const Device& device, const VkSwapchainCreateInfoKHR& asked,
                           const Decision& decision, const VkAllocationCallbacks* allocator) {
  // The format list describes the proxies. The real images get views at once, so they need memory at once.
  const ChainWithout chain(asked.pNext, VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO);
  VkSwapchainCreateInfoKHR real = asked;
  real.pNext = chain.get();
  real.flags &=
      ~(VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR | VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT);
  real.imageFormat = decision.output.format;
  real.imageColorSpace = decision.output.colorSpace;
  // Every surface allows attachments, and overlays beneath draw into the images without asking for it.
  real.imageUsage = decision.route.usage() | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
  VkSwapchainKHR handle{};
  vk::check(device.CreateSwapchainKHR(device.gpu->device, &real, allocator, &handle), "vkCreateSwapchainKHR");
  return handle;
}

}  // namespace

VkResult create_swapchain(Device& device, const VkSwapchainCreateInfoKHR& asked,
                          const VkAllocationCallbacks* allocator, VkSwapchainKHR* result) {
  if (const std::shared_ptr<Swapchain> old = device.swapchains.find(asked.oldSwapchain)) old->retire();
  const std::shared_ptr<const Configuration> configuration = device.session->configuration();
  std::shared_ptr<Swapchain> swapchain;
  VkSwapchainCreateInfoKHR untouched = asked;
  bool layer_offered = may_be_layer_offered(*device.instance, asked);
  VkSwapchainKHR handle{};
  try {
    const std::shared_ptr<Surface> surface = device.instance->surface_for(asked.surface);
    swapchain = std::make_shared<Swapchain>(*device.session, surface);
    surface->stop_describing();
    if (!device.session->leaves_alone()) surface->listen();
    Situation situation = examine(device, asked, *surface);
    layer_offered = situation.layer_offered;
    const Decision& decision = swapchain->begin(std::move(situation), *configuration);
    if (decision.mode != Mode::untouched) {
      // A failed create still retires oldSwapchain, so a retry must not name it.
      untouched.oldSwapchain = {};
      handle = create_real(device, asked, decision, allocator);
      swapchain->adopt(std::make_unique<Lift>(device, handle, asked, decision), *configuration);
    }
  } catch (const std::exception& failure) {
    if (handle) device.DestroySwapchainKHR(device.gpu->device, std::exchange(handle, {}), allocator);
    if (swapchain) swapchain->give_up(failure.what());
  }

  if (!handle) {
    if (layer_offered) {
      if (swapchain) swapchain->announce();
      return VK_ERROR_INITIALIZATION_FAILED;
    }
    const VkResult status = device.CreateSwapchainKHR(device.gpu->device, &untouched, allocator, &handle);
    if (status != VK_SUCCESS) return status;
  }
  *result = handle;
  if (!swapchain) return VK_SUCCESS;

  try {
    device.swapchains.add(handle, swapchain);
  } catch (const std::bad_alloc&) {
    swapchain->leave_surface();
    swapchain->close();
    device.DestroySwapchainKHR(device.gpu->device, handle, allocator);
    throw;
  }
  swapchain->announce();
  device.session->follow(swapchain);
  if (device.session->configuration() != configuration) swapchain->mark_changed();
  return VK_SUCCESS;
}

void destroy_swapchain(Device& device, VkSwapchainKHR handle,
                       const VkAllocationCallbacks* allocator) noexcept {
  std::vector<vk::Semaphore> presented;
  if (const std::shared_ptr<Swapchain> swapchain = device.swapchains.take(handle)) {
    swapchain->leave_surface();
    presented = swapchain->close();
  }
  device.DestroySwapchainKHR(device.gpu->device, handle, allocator);
}

}  // namespace hdrlift::layer
