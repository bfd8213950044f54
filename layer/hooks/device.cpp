#include "layer/hooks/device.hpp"

#include "core/base/log.hpp"
#include "layer/hooks/extensions.hpp"
#include "layer/hooks/loader_link.hpp"
#include "layer/swapchain/swapchain.hpp"

namespace hdrlift::layer {
namespace {

/// Adds what the layer needs and the driver has, and takes out what only the layer offered.
void adjust_extensions(const Instance& instance, VkPhysicalDevice physical, ExtensionNames& names) {
  if (!names.has(VK_KHR_SWAPCHAIN_EXTENSION_NAME) || instance.session->leaves_alone()) return;
  try {
    const std::vector<VkExtensionProperties> available = instance.driver_extensions(physical);
    for (const char* name : {VK_EXT_HDR_METADATA_EXTENSION_NAME, VK_KHR_IMAGE_FORMAT_LIST_EXTENSION_NAME}) {
      if (lists(available, name)) names.add(name);
    }
    if (instance.offers_hdr && !lists(available, VK_EXT_HDR_METADATA_EXTENSION_NAME)) {
      names.remove(VK_EXT_HDR_METADATA_EXTENSION_NAME);
    }
  } catch (const vk::Failure& failure) {
    log::warning("doing without HDR metadata: {}", failure.what());
  }
}

}  // namespace

Registry<const void*, Device>& Device::all() {
  static auto* const registry = new Registry<const void*, Device>;
  return *registry;
}

VkResult Device::create(VkPhysicalDevice physical, const VkDeviceCreateInfo& info,
                        const VkAllocationCallbacks* allocator, VkDevice* result) {
  const auto from_loader = [&](VkLayerFunction function) {
    return loader_info<VkLayerDeviceCreateInfo>(info.pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO,
                                                function);
  };
  VkLayerDeviceCreateInfo* link = from_loader(VK_LAYER_LINK_INFO);
  const VkLayerDeviceCreateInfo* callback = from_loader(VK_LOADER_DATA_CALLBACK);
  const std::shared_ptr<Instance> instance = Instance::all().find(dispatch_key(physical));
  if (!link || !callback || !instance) return VK_ERROR_INITIALIZATION_FAILED;
  const VkLayerDeviceLink* const ours = link->u.pLayerInfo;

  const auto device = std::make_shared<Device>();
  device->instance = instance;
  device->session = instance->session;
  device->next_address = ours->pfnNextGetDeviceProcAddr;
  ExtensionNames names(info);
  device->game_sets_metadata = names.has(VK_EXT_HDR_METADATA_EXTENSION_NAME);
  adjust_extensions(*instance, physical, names);

  link->u.pLayerInfo = ours->pNext;
  const VkDeviceCreateInfo passed = names.applied_to(info);
  const VkResult status = reinterpret_cast<PFN_vkCreateDevice>(ours->pfnNextGetInstanceProcAddr(
      instance->handle, "vkCreateDevice"))(physical, &passed, allocator, result);
  if (status != VK_SUCCESS) return status;

#define HDRLIFT_LOAD(name) \
  device->name = reinterpret_cast<PFN_vk##name>(device->next_address(*result, "vk" #name));
  HDRLIFT_SWAPCHAIN_FUNCTIONS(HDRLIFT_LOAD)
#undef HDRLIFT_LOAD
  if (!names.has(VK_EXT_HDR_METADATA_EXTENSION_NAME)) device->SetHdrMetadataEXT = nullptr;
  try {
    const vk::Gpu& gpu = device->gpu.emplace(instance->handle, instance->next_address, physical, *result,
                                             device->next_address, callback->u.pfnSetDeviceLoaderData);
    const auto* group = find_in_chain<VkDeviceGroupDeviceCreateInfo>(
        info.pNext, VK_STRUCTURE_TYPE_DEVICE_GROUP_DEVICE_CREATE_INFO);
    device->has_several_gpus = group && group->physicalDeviceCount > 1;
    device->has_format_lists = names.has(VK_KHR_IMAGE_FORMAT_LIST_EXTENSION_NAME);
    device->has_aliasing = std::min(instance->api_version, gpu.properties.apiVersion) >= VK_API_VERSION_1_1 ||
                           names.has(VK_KHR_BIND_MEMORY_2_EXTENSION_NAME);
    if (names.has(VK_KHR_SWAPCHAIN_EXTENSION_NAME)) device->find_queues(info);
    Tracking::start(*device, info);
    all().add(dispatch_key(*result), device);
  } catch (...) {
    device->DestroyDevice(*result, allocator);
    throw;
  }
  return VK_SUCCESS;
}

void Device::find_queues(const VkDeviceCreateInfo& info) {
  const auto get_queue =
      reinterpret_cast<PFN_vkGetDeviceQueue>(next_address(gpu->device, "vkGetDeviceQueue"));
  const auto get_queue2 =
      reinterpret_cast<PFN_vkGetDeviceQueue2>(next_address(gpu->device, "vkGetDeviceQueue2"));
  for (const VkDeviceQueueCreateInfo& family : std::span(info.pQueueCreateInfos, info.queueCreateInfoCount)) {
    for (uint32_t index = 0; index < family.queueCount; ++index) {
      const VkDeviceQueueInfo2 flagged{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_INFO_2,
                                       .flags = family.flags,
                                       .queueFamilyIndex = family.queueFamilyIndex,
                                       .queueIndex = index};
      VkQueue queue = nullptr;
      if (family.flags == 0) {
        get_queue(gpu->device, family.queueFamilyIndex, index, &queue);
      } else if (get_queue2) {
        get_queue2(gpu->device, &flagged, &queue);
      }
      if (queue) presenters_.emplace_back(*this, queue, family.queueFamilyIndex);
    }
  }
}

void Device::destroy(VkDevice device, const VkAllocationCallbacks* allocator) noexcept {
  const std::shared_ptr<Device> known = device ? all().take(dispatch_key(device)) : nullptr;
  if (!known) return;
  // A game should have destroyed its swapchains by now, but not every game does.
  while (const std::shared_ptr<Swapchain> swapchain = known->swapchains.take_any()) swapchain->close();
  known->presenters_.clear();
  known->tracking.reset();
  known->pipelines_.reset();
  known->DestroyDevice(device, allocator);
}

Pipelines& Device::pipelines() {
  const std::lock_guard lock(pipelines_mutex_);
  return pipelines_ ? *pipelines_ : pipelines_.emplace(*gpu);
}

Presenter* Device::presenter(VkQueue queue) {
  for (Presenter& candidate : presenters_) {
    if (candidate.queue().get() == queue) return &candidate;
  }
  return nullptr;
}

bool Device::can_compute_for(VkSurfaceKHR surface) const {
  return std::any_of(presenters_.begin(), presenters_.end(), [&](const Presenter& candidate) {
    VkBool32 presents = VK_FALSE;
    vk::check(instance->GetPhysicalDeviceSurfaceSupportKHR(gpu->physical, candidate.queue().family(), surface,
                                                           &presents),
              "vkGetPhysicalDeviceSurfaceSupportKHR");
    return presents && (candidate.queue().flags() & VK_QUEUE_COMPUTE_BIT);
  });
}

}  // namespace hdrlift::layer
