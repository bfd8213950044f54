// How a Swapchain begins and ends. Its life in between is in swapchain.cpp.
#include "core/base/log.hpp"
#include "layer/hooks/chain.hpp"
#include "layer/swapchain/situation.hpp"
#include "layer/swapchain/swapchain.hpp"

namespace hdrlift::layer {

Swapchain::Swapchain(Device& device, std::shared_ptr<Surface> surface)
    : device_(device), session_(*device.session), surface_(std::move(surface)) {}

VkResult Swapchain::create(Device& device, const VkSwapchainCreateInfoKHR& asked,
                           const VkAllocationCallbacks* allocator, VkSwapchainKHR* result) {
  if (const std::shared_ptr<Swapchain> old = device.swapchains.find(asked.oldSwapchain)) old->retired_ = true;
  const std::shared_ptr<const Configuration> configuration = device.session->configuration();
  std::shared_ptr<Swapchain> swapchain;
  bool retired_old = false;
  try {
    swapchain = std::make_shared<Swapchain>(device, device.instance->surface_for(asked.surface));
    swapchain->try_lifting(*configuration, asked, allocator, result, retired_old);
  } catch (const std::exception& failure) {
    if (swapchain) swapchain->stay_untouched(failure.what());
  }

  if (!swapchain || !swapchain->lift_) {
    const bool examined = swapchain && !swapchain->situation_.offers.empty();
    if (examined ? swapchain->situation_.layer_offered : may_be_layer_offered(*device.instance, asked)) {
      if (swapchain) swapchain->announce();
      return VK_ERROR_INITIALIZATION_FAILED;
    }
    VkSwapchainCreateInfoKHR retry = asked;
    // A failed create still retires oldSwapchain, so the retry must not name it.
    if (retired_old) retry.oldSwapchain = {};
    const VkResult status = device.CreateSwapchainKHR(device.gpu->device, &retry, allocator, result);
    if (status != VK_SUCCESS || !swapchain) return status;
  }

  try {
    device.swapchains.add(*result, swapchain);
  } catch (const std::bad_alloc&) {
    swapchain->close();
    device.DestroySwapchainKHR(device.gpu->device, *result, allocator);
    throw;
  }
  swapchain->announce();
  device.session->follow(swapchain);
  if (device.session->configuration() != configuration) swapchain->mark_changed();
  return VK_SUCCESS;
}

void Swapchain::try_lifting(const Configuration& configuration, const VkSwapchainCreateInfoKHR& asked,
                            const VkAllocationCallbacks* allocator, VkSwapchainKHR* result,
                            bool& retired_old) {
  if (!session_.leaves_alone()) surface_->listen();
  const std::optional<CompositorReport> report = surface_->report();
  monitor_was_hdr_ = report && report->hdr;
  situation_ = examine(device_, asked, surface_->platform());
  decision_ = decide(situation_, configuration.loaded, report);
  detect_display(configuration.loaded.settings, report);
  if (decision_.mode == Mode::untouched) return;

  // The format list describes the proxies. The real images get views at once, so they need memory at once.
  const ChainWithout chain(asked.pNext, VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO);
  VkSwapchainCreateInfoKHR real = asked;
  real.pNext = chain.get();
  real.flags &=
      ~(VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR | VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT);
  real.imageFormat = decision_.output.format;
  real.imageColorSpace = decision_.output.colorSpace;
  // Every surface allows attachments, and overlays beneath draw into the images without asking for it.
  real.imageUsage = decision_.route.usage() | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
  retired_old = true;
  VkSwapchainKHR handle{};
  vk::check(device_.CreateSwapchainKHR(device_.gpu->device, &real, allocator, &handle),
            "vkCreateSwapchainKHR");
  try {
    lift_ = std::make_unique<Lift>(device_, handle, asked, decision_);
    plan(configuration);
  } catch (...) {
    lift_.reset();
    device_.DestroySwapchainKHR(device_.gpu->device, handle, allocator);
    throw;
  }
  lift_->send_metadata();
  *result = handle;
}

void Swapchain::stay_untouched(const char* cause) noexcept {
  failed_ = true;
  decision_.mode = Mode::untouched;
  try {
    decision_.reason = strf("{}.", cause);
  } catch (const std::bad_alloc&) {
    decision_.reason.clear();
  }
}

void Swapchain::destroy(Device& device, VkSwapchainKHR handle,
                        const VkAllocationCallbacks* allocator) noexcept {
  std::vector<vk::Semaphore> presented;
  if (const std::shared_ptr<Swapchain> swapchain = device.swapchains.take(handle))
    presented = swapchain->close();
  device.DestroySwapchainKHR(device.gpu->device, handle, allocator);
}

std::vector<vk::Semaphore> Swapchain::close() noexcept {
  std::unique_lock lock(planning_mutex_);
  closed_ = true;
  const std::unique_ptr<Lift> lift = std::move(lift_);
  lock.unlock();
  if (!lift) return {};
  pass_on_capture(*lift, true);
  return lift->release_semaphores();
}

}  // namespace hdrlift::layer
