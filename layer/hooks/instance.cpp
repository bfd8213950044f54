#include "layer/hooks/instance.hpp"

#include "layer/hooks/extensions.hpp"

namespace hdrlift::layer {
namespace {

constexpr size_t kAdded = SIZE_MAX;

/// The formats that the game sees, each with its index in the driver's list, or kAdded.
std::vector<std::pair<VkSurfaceFormatKHR, size_t>> shown_formats(
    const Instance& instance, const std::vector<VkSurfaceFormatKHR>& real) {
  std::vector<std::pair<VkSurfaceFormatKHR, size_t>> shown;
  for (size_t index = 0; index < real.size(); ++index) {
    if (instance.hides_color_spaces && real[index].colorSpace != VK_COLOR_SPACE_SRGB_NONLINEAR_KHR) continue;
    shown.emplace_back(real[index], index);
  }
  if (instance.hides_color_spaces || !instance.offers_hdr || real.empty()) return shown;
  for (const VkSurfaceFormatKHR added : layer_formats()) {
    if (std::none_of(real.begin(), real.end(),
                     [&](VkSurfaceFormatKHR format) { return same(format, added); })) {
      shown.emplace_back(added, kAdded);
    }
  }
  return shown;
}

Engine engine_named(const std::string& name) {
  if (name.find("zink") != std::string::npos) return Engine::zink;
  if (name == "dxvk" || name.starts_with("vkd3d")) return Engine::direct3d;
  return name.starts_with("godot") ? Engine::godot : Engine::other;
}

}  // namespace

Registry<const void*, Instance>& Instance::all() {
  // Never destroyed, because games destroy instances from their own exit handlers.
  static auto* const registry = new Registry<const void*, Instance>;
  return *registry;
}

VkResult Instance::create(const VkInstanceCreateInfo& info, const VkAllocationCallbacks* allocator,
                          VkInstance* result) {
  auto* link = loader_info<VkLayerInstanceCreateInfo>(
      info.pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO, VK_LAYER_LINK_INFO);
  if (!link) return VK_ERROR_INITIALIZATION_FAILED;
  const VkLayerInstanceLink* const ours = link->u.pLayerInfo;
  const auto instance = std::make_shared<Instance>();
  instance->next_address = ours->pfnNextGetInstanceProcAddr;
  instance->session = Session::join();
  const auto configuration = instance->session->configuration();
  const Settings& settings = configuration->loaded.settings;
  instance->offers_hdr = settings.enabled && settings.tonemap.offer_hdr;
  if (const VkApplicationInfo* application = info.pApplicationInfo) {
    instance->api_version = std::max(application->apiVersion, VK_API_VERSION_1_0);
    if (application->pEngineName) instance->engine = engine_named(lower(application->pEngineName));
  }

  ExtensionNames names(info);
  const bool may_lift = !instance->session->leaves_alone() && names.has(VK_KHR_SURFACE_EXTENSION_NAME);
  const bool is_1_0 = instance->api_version < VK_API_VERSION_1_1;
  instance->hides_color_spaces = may_lift && !names.has(VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME);
  if (may_lift) names.add(VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME);
  if (may_lift && is_1_0) names.add(VK_KHR_GET_PHYSICAL_DEVICE_PROPERTIES_2_EXTENSION_NAME);
  const auto create_beneath = [&](const VkInstanceCreateInfo& passed) {
    link->u.pLayerInfo = ours->pNext;
    return reinterpret_cast<PFN_vkCreateInstance>(instance->next_address(nullptr, "vkCreateInstance"))(
        &passed, allocator, result);
  };
  auto entry = all().reserve(instance);
  VkResult status = create_beneath(names.applied_to(info));
  if (status == VK_ERROR_EXTENSION_NOT_PRESENT && may_lift) {
    instance->hides_color_spaces = false;
    names = ExtensionNames(info);
    status = create_beneath(info);
  }
  if (status != VK_SUCCESS) return status;

  instance->handle = *result;
#define HDRLIFT_LOAD(name) \
  instance->name = reinterpret_cast<decltype(instance->name)>(instance->next_address(*result, "vk" #name));
  HDRLIFT_INSTANCE_FUNCTIONS(HDRLIFT_LOAD)
  HDRLIFT_LOAD(CreateWaylandSurfaceKHR)
  HDRLIFT_LOAD(CreateXcbSurfaceKHR)
  HDRLIFT_LOAD(CreateXlibSurfaceKHR)
#undef HDRLIFT_LOAD
  if (!is_1_0 || names.has(VK_KHR_GET_PHYSICAL_DEVICE_PROPERTIES_2_EXTENSION_NAME)) {
    instance->GetPhysicalDeviceProperties2 =
        reinterpret_cast<PFN_vkGetPhysicalDeviceProperties2>(instance->next_address(
            *result, is_1_0 ? "vkGetPhysicalDeviceProperties2KHR" : "vkGetPhysicalDeviceProperties2"));
  }
  all().add(dispatch_key(*result), std::move(entry));
  return VK_SUCCESS;
}

void Instance::destroy(VkInstance instance, const VkAllocationCallbacks* allocator) noexcept {
  const std::shared_ptr<Instance> known = instance ? all().take(dispatch_key(instance)) : nullptr;
  if (!known) return;
  while (const std::shared_ptr<Surface> surface = known->surfaces.take_any()) surface->close(false);
  known->session.reset();
  known->DestroyInstance(instance, allocator);
}

VkResult Instance::create_surface(CreateSurface next, std::shared_ptr<Surface> surface, const void* info,
                                  const VkAllocationCallbacks* allocator, VkSurfaceKHR* result) {
  auto entry = surfaces.reserve(std::move(surface));
  const VkResult status = next(handle, info, allocator, result);
  if (status == VK_SUCCESS) surfaces.add(*result, std::move(entry));
  return status;
}

void Instance::destroy_surface(VkSurfaceKHR surface, const VkAllocationCallbacks* allocator) noexcept {
  if (const std::shared_ptr<Surface> known = surfaces.take(surface)) known->close(true);
  DestroySurfaceKHR(handle, surface, allocator);
}

std::shared_ptr<Surface> Instance::surface_for(VkSurfaceKHR surface) {
  std::shared_ptr<Surface> known = surfaces.find(surface);
  if (!known) surfaces.add(surface, known = std::make_shared<Surface>());
  return known;
}

std::vector<VkSurfaceFormatKHR> Instance::driver_formats(VkPhysicalDevice device,
                                                         VkSurfaceKHR surface) const {
  return vk::enumerate<VkSurfaceFormatKHR>("vkGetPhysicalDeviceSurfaceFormatsKHR", [&](auto... list) {
    return GetPhysicalDeviceSurfaceFormatsKHR(device, surface, list...);
  });
}

std::vector<VkExtensionProperties> Instance::driver_extensions(VkPhysicalDevice device) const {
  return vk::enumerate<VkExtensionProperties>("vkEnumerateDeviceExtensionProperties", [&](auto... list) {
    return EnumerateDeviceExtensionProperties(device, nullptr, list...);
  });
}

std::optional<VkPhysicalDeviceDriverProperties> Instance::driver_properties(VkPhysicalDevice device) const {
  if (!GetPhysicalDeviceProperties2 ||
      !lists(driver_extensions(device), VK_KHR_DRIVER_PROPERTIES_EXTENSION_NAME))
    return std::nullopt;
  VkPhysicalDeviceDriverProperties driver{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
  VkPhysicalDeviceProperties2 properties{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
                                         .pNext = &driver};
  GetPhysicalDeviceProperties2(device, &properties);
  return driver;
}

VkResult Instance::list_formats(VkPhysicalDevice device, VkSurfaceKHR surface, uint32_t* count,
                                VkSurfaceFormatKHR* formats) const {
  if (!hides_color_spaces && !offers_hdr)
    return GetPhysicalDeviceSurfaceFormatsKHR(device, surface, count, formats);
  const auto shown = shown_formats(*this, driver_formats(device, surface));
  return answer_enumeration(shown.size(), count, formats,
                            [&](uint32_t index) { formats[index] = shown[index].first; });
}

VkResult Instance::list_formats2(VkPhysicalDevice device, const VkPhysicalDeviceSurfaceInfo2KHR* info,
                                 uint32_t* count, VkSurfaceFormat2KHR* formats) const {
  if (!hides_color_spaces && !offers_hdr)
    return GetPhysicalDeviceSurfaceFormats2KHR(device, info, count, formats);
  const auto ask = [&](uint32_t& size, VkSurfaceFormat2KHR* list) {
    vk::check(GetPhysicalDeviceSurfaceFormats2KHR(device, info, &size, list),
              "vkGetPhysicalDeviceSurfaceFormats2KHR");
  };
  uint32_t size = 0;
  ask(size, nullptr);
  std::vector<VkSurfaceFormat2KHR> answers(size, {.sType = VK_STRUCTURE_TYPE_SURFACE_FORMAT_2_KHR});
  ask(size, answers.data());
  std::vector<VkSurfaceFormatKHR> real(std::min<size_t>(size, answers.size()));
  for (size_t index = 0; index < real.size(); ++index) real[index] = answers[index].surfaceFormat;

  const auto shown = shown_formats(*this, real);
  bool extended = false;
  const VkResult status = answer_enumeration(shown.size(), count, formats, [&](uint32_t index) {
    formats[index].surfaceFormat = shown[index].first;
    if (shown[index].second == kAdded || !formats[index].pNext) return;
    answers[shown[index].second].pNext = formats[index].pNext;
    extended = true;
  });
  // The game wants more than the format, so the driver fills the game's own chains.
  if (extended) ask(size, answers.data());
  return status;
}

VkResult Instance::list_extensions(VkPhysicalDevice device, const char* layer, uint32_t* count,
                                   VkExtensionProperties* extensions) const {
  if (layer && std::string_view(layer).starts_with("VK_LAYER_HDRLIFT_")) {
    *count = 0;
    return VK_SUCCESS;
  }
  if (!offers_hdr || (layer && *layer))
    return EnumerateDeviceExtensionProperties(device, layer, count, extensions);
  std::vector<VkExtensionProperties> shown = driver_extensions(device);
  if (lists(shown, VK_KHR_SWAPCHAIN_EXTENSION_NAME) && !lists(shown, VK_EXT_HDR_METADATA_EXTENSION_NAME)) {
    shown.push_back({VK_EXT_HDR_METADATA_EXTENSION_NAME, VK_EXT_HDR_METADATA_SPEC_VERSION});
  }
  return answer_enumeration(shown.size(), count, extensions,
                            [&](uint32_t index) { extensions[index] = shown[index]; });
}

}  // namespace hdrlift::layer
