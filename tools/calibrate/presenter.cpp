#include "tools/calibrate/presenter.hpp"

#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <cstring>

#include "core/gpu/commands.hpp"
#include "core/gpu/memory.hpp"

namespace hdrlift::calibrate {
namespace {

constexpr uint64_t kAcquireTimeoutNanoseconds = 100'000'000;
// One unit of HDR10 metadata. Drivers take zero to mean "not stated".
constexpr float kLeastMetadataNits = 0.0001F;
// Only the first holds every 12-bit code. Grey is the same in the other two.
constexpr std::array kFormats{VK_FORMAT_R16G16B16A16_UNORM, VK_FORMAT_A2B10G10R10_UNORM_PACK32,
                              VK_FORMAT_A2R10G10B10_UNORM_PACK32};

[[noreturn]] void fail_without_hdr() {
  throw Error(
      "the calibration window cannot show HDR10. That needs a Wayland desktop or gamescope with HDR on, and "
      "a "
      "Vulkan driver with 10-bit windows; `hdrlift doctor` checks them");
}

struct Choice {
  VkPhysicalDevice physical = nullptr;
  uint32_t family = 0;
  VkFormat format = VK_FORMAT_UNDEFINED;
  /// sRGB when the driver knows no other, and the window is described to the compositor from here.
  VkColorSpaceKHR space = VK_COLOR_SPACE_HDR10_ST2084_EXT;
};

std::optional<VkFormat> choose_format(const std::vector<VkSurfaceFormatKHR>& offered, VkColorSpaceKHR space) {
  const auto has_other_space = [=](VkSurfaceFormatKHR one) { return one.colorSpace != space; };
  // A driver that knows colour spaces may make a colour surface of its own, and a second is a fatal error.
  if (space == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR && std::ranges::any_of(offered, has_other_space))
    return std::nullopt;
  for (const VkFormat format : kFormats) {
    for (const VkSurfaceFormatKHR& one : offered) {
      if (one.format == format && one.colorSpace == space) return format;
    }
  }
  return std::nullopt;
}

/// FIFO makes each frame wait for the compositor to repaint and to reach a time that the driver has guessed.
/// A still screen needs neither.
VkPresentModeKHR choose_present_mode(VkPhysicalDevice physical, VkSurfaceKHR surface) {
  const auto modes = vk::enumerate<VkPresentModeKHR>(
      "vkGetPhysicalDeviceSurfacePresentModesKHR",
      [&](auto... rest) { return vkGetPhysicalDeviceSurfacePresentModesKHR(physical, surface, rest...); });
  return std::ranges::count(modes, VK_PRESENT_MODE_MAILBOX_KHR) ? VK_PRESENT_MODE_MAILBOX_KHR
                                                                : VK_PRESENT_MODE_FIFO_KHR;
}

std::optional<Choice> choose_device(VkInstance instance, VkSurfaceKHR surface, VkColorSpaceKHR space) {
  for (VkPhysicalDevice physical : vk::enumerate<VkPhysicalDevice>(
           "vkEnumeratePhysicalDevices",
           [&](auto... rest) { return vkEnumeratePhysicalDevices(instance, rest...); })) {
    uint32_t families = 0;
    vkGetPhysicalDeviceQueueFamilyProperties(physical, &families, nullptr);
    for (uint32_t family = 0; family < families; ++family) {
      VkBool32 presents = VK_FALSE;
      if (vkGetPhysicalDeviceSurfaceSupportKHR(physical, family, surface, &presents) != VK_SUCCESS ||
          !presents)
        continue;
      const auto offered = vk::enumerate<VkSurfaceFormatKHR>(
          "vkGetPhysicalDeviceSurfaceFormatsKHR",
          [&](auto... rest) { return vkGetPhysicalDeviceSurfaceFormatsKHR(physical, surface, rest...); });
      if (const auto format = choose_format(offered, space)) return Choice{physical, family, *format, space};
    }
  }
  return std::nullopt;
}

/// Writes opaque grey texels with `bits` in each channel.
template <typename Texel>
void pack(const Frame& frame, int bits, std::byte* destination) {
  std::vector<Texel> texels(kMaxCode + 1);
  for (int code = 0; code <= kMaxCode; ++code) {
    const Texel level = quantize(static_cast<double>(code) / kMaxCode, (1 << bits) - 1);
    texels[code] = level | level << bits | level << 2 * bits | ~Texel{0} << 3 * bits;
  }
  std::ranges::transform(frame.pixels, reinterpret_cast<Texel*>(destination),
                         [&](uint16_t code) { return texels[code]; });
}

/// The handles that come before a Gpu, and go after it.
struct Handles {
  Handles() = default;
  Handles(const Handles&) = delete;
  ~Handles() {
    if (swapchain) vkDestroySwapchainKHR(device, swapchain, nullptr);
    if (device) vkDestroyDevice(device, nullptr);
    if (surface) vkDestroySurfaceKHR(instance, surface, nullptr);
    if (instance) vkDestroyInstance(instance, nullptr);
  }

  VkInstance instance = nullptr;
  VkSurfaceKHR surface{};
  VkDevice device = nullptr;
  VkSwapchainKHR swapchain{};
};

}  // namespace

struct Presenter::State : Handles {
  State(const Window& owner, SurfaceFeedback* compositor, double first_peak_nits)
      : window(owner), feedback(compositor), peak_nits(first_peak_nits) {
    create_instance();
    surface = window.create_surface(instance);
    std::optional<Choice> found = choose_device(instance, surface, VK_COLOR_SPACE_HDR10_ST2084_EXT);
    if (!found && feedback && feedback->takes_hdr10())
      found = choose_device(instance, surface, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR);
    if (!found) fail_without_hdr();
    choice = *found;
    create_device();
    gpu.emplace(instance, vkGetInstanceProcAddr, choice.physical, device, vkGetDeviceProcAddr);
    commands.emplace(*gpu, choice.family);
    acquired = make_semaphore();
  }
  ~State() { vkDeviceWaitIdle(device); }

  vk::Semaphore make_semaphore() const {
    return vk::make(*gpu, VkSemaphoreCreateInfo{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
  }

  void create_instance() {
    // A layer that changed these frames would spoil the measurement.
    setenv("HDRLIFT_DISABLE", "1", 1);
    setenv("DISABLE_VKBASALT", "1", 1);
    std::vector<const char*> extensions = window.instance_extensions();
    extensions.push_back(VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME);
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                        .pApplicationName = "hdrlift calibrate",
                                        .apiVersion = VK_API_VERSION_1_1};
    VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                              .pApplicationInfo = &application,
                              .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                              .ppEnabledExtensionNames = extensions.data()};
    VkResult result = vkCreateInstance(&info, nullptr, &instance);
    if (result == VK_ERROR_EXTENSION_NOT_PRESENT) {
      // The last one is that of the colour spaces, which an old driver lacks.
      --info.enabledExtensionCount;
      result = vkCreateInstance(&info, nullptr, &instance);
    }
    vk::check(result, "vkCreateInstance");
  }

  void create_device() {
    std::vector<const char*> extensions{VK_KHR_SWAPCHAIN_EXTENSION_NAME};
    for (const auto& extension :
         vk::enumerate<VkExtensionProperties>("vkEnumerateDeviceExtensionProperties", [&](auto... rest) {
           return vkEnumerateDeviceExtensionProperties(choice.physical, nullptr, rest...);
         })) {
      if (std::strcmp(extension.extensionName, VK_EXT_HDR_METADATA_EXTENSION_NAME) == 0)
        extensions.push_back(VK_EXT_HDR_METADATA_EXTENSION_NAME);
    }
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue_info{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                             .queueFamilyIndex = choice.family,
                                             .queueCount = 1,
                                             .pQueuePriorities = &priority};
    const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  .queueCreateInfoCount = 1,
                                  .pQueueCreateInfos = &queue_info,
                                  .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                                  .ppEnabledExtensionNames = extensions.data()};
    vk::check(vkCreateDevice(choice.physical, &info, nullptr, &device), "vkCreateDevice");
    vkGetDeviceQueue(device, choice.family, 0, &queue);
    if (extensions.size() > 1)
      set_hdr_metadata =
          reinterpret_cast<PFN_vkSetHdrMetadataEXT>(vkGetDeviceProcAddr(device, "vkSetHdrMetadataEXT"));
  }

  void create_swapchain() {
    vk::check(vkDeviceWaitIdle(device), "vkDeviceWaitIdle");
    vkDestroySwapchainKHR(device, std::exchange(swapchain, {}), nullptr);
    VkSurfaceCapabilitiesKHR limits{};
    vk::check(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(choice.physical, surface, &limits),
              "vkGetPhysicalDeviceSurfaceCapabilitiesKHR");
    size = window_size = window.size();
    if (limits.currentExtent.width != UINT32_MAX)
      size = {limits.currentExtent.width, limits.currentExtent.height};
    const VkSwapchainCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                        .surface = surface,
                                        .minImageCount = limits.minImageCount,
                                        .imageFormat = choice.format,
                                        .imageColorSpace = choice.space,
                                        .imageExtent = {size.width, size.height},
                                        .imageArrayLayers = 1,
                                        .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                        .preTransform = limits.currentTransform,
                                        .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                        .presentMode = choose_present_mode(choice.physical, surface),
                                        .clipped = VK_TRUE};
    vk::check(vkCreateSwapchainKHR(device, &info, nullptr, &swapchain), "vkCreateSwapchainKHR");
    images = vk::enumerate<VkImage>("vkGetSwapchainImagesKHR", [&](auto... rest) {
      return vkGetSwapchainImagesKHR(device, swapchain, rest...);
    });
    while (copied.size() < images.size()) copied.push_back(make_semaphore());
    staging = {*gpu, size.pixels() * sizeof(uint64_t), VK_BUFFER_USAGE_TRANSFER_SRC_BIT, vk::Traffic::upload};
    send_metadata();
  }

  void send_metadata() const {
    if (choice.space == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR) {
      feedback->describe({kBt2020, kLeastMetadataNits, peak_nits, peak_nits, peak_nits});
      return;
    }
    if (!set_hdr_metadata || !swapchain) return;
    const auto xy = [](const Chromaticity& point) {
      return VkXYColorEXT{static_cast<float>(point.x), static_cast<float>(point.y)};
    };
    const auto peak = static_cast<float>(peak_nits);
    const VkHdrMetadataEXT sent{.sType = VK_STRUCTURE_TYPE_HDR_METADATA_EXT,
                                .displayPrimaryRed = xy(kBt2020.red),
                                .displayPrimaryGreen = xy(kBt2020.green),
                                .displayPrimaryBlue = xy(kBt2020.blue),
                                .whitePoint = xy(kD65),
                                .maxLuminance = peak,
                                .minLuminance = kLeastMetadataNits,
                                .maxContentLightLevel = peak,
                                .maxFrameAverageLightLevel = peak};
    set_hdr_metadata(device, 1, &swapchain, &sent);
  }

  /// Returns when the copy is done, so that the buffer and `acquired` are free again.
  void copy_to(uint32_t index) {
    commands->begin();
    commands->transition(images[index], VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                         vk::kTransfer, vk::kTransfer);
    const VkBufferImageCopy region{.imageSubresource = vk::kFirstLayer,
                                   .imageExtent = {size.width, size.height, 1}};
    VkCommandBuffer buffer = commands->get();
    vkCmdCopyBufferToImage(buffer, staging.buffer.get(), images[index], VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                           1, &region);
    commands->transition(images[index], VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
                         vk::kTransfer, {VK_PIPELINE_STAGE_ALL_COMMANDS_BIT});
    commands->end();
    const VkSubmitInfo submit{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                              .waitSemaphoreCount = 1,
                              .pWaitSemaphores = acquired.address(),
                              .pWaitDstStageMask = &vk::kTransfer.stages,
                              .commandBufferCount = 1,
                              .pCommandBuffers = &buffer,
                              .signalSemaphoreCount = 1,
                              .pSignalSemaphores = copied[index].address()};
    vk::check(vkQueueSubmit(queue, 1, &submit, VK_NULL_HANDLE), "vkQueueSubmit");
    vk::check(vkQueueWaitIdle(queue), "vkQueueWaitIdle");
  }

  /// False when the swapchain is out of date, and must be made again.
  bool succeeded(VkResult result, const char* call) {
    if (result == VK_ERROR_OUT_OF_DATE_KHR) {
      window_size = {};
      return false;
    }
    vk::check(result, call);
    return result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR;
  }

  const Window& window;
  SurfaceFeedback* feedback;
  double peak_nits;
  Choice choice;
  VkQueue queue = nullptr;
  PFN_vkSetHdrMetadataEXT set_hdr_metadata = nullptr;
  std::optional<vk::Gpu> gpu;
  std::optional<vk::Commands> commands;
  vk::Semaphore acquired;
  std::vector<vk::Semaphore> copied;
  std::vector<VkImage> images;
  vk::BoundBuffer staging;
  /// Of the swapchain, and of the window when that was made.
  Extent size, window_size;
};

Presenter::Presenter(const Window& window, SurfaceFeedback* feedback, double peak_nits)
    : state_(std::make_unique<State>(window, feedback, peak_nits)) {}

Presenter::~Presenter() = default;

int Presenter::fine_step() const {
  return state_->choice.format == VK_FORMAT_R16G16B16A16_UNORM ? 1 : 4;
}

void Presenter::set_peak(double peak_nits) {
  if (std::exchange(state_->peak_nits, peak_nits) != peak_nits) state_->send_metadata();
}

bool Presenter::show(const Session* session) {
  State& state = *state_;
  if (state.window.size() != state.window_size) state.create_swapchain();
  uint32_t index = 0;
  if (!state.succeeded(vkAcquireNextImageKHR(state.device, state.swapchain, kAcquireTimeoutNanoseconds,
                                             state.acquired.get(), VK_NULL_HANDLE, &index),
                       "vkAcquireNextImageKHR"))
    return false;

  const Frame frame = session ? draw_screen(*session, state.size) : Frame(state.size);
  if (fine_step() == 1) {
    pack<uint64_t>(frame, 16, state.staging.data);
  } else {
    pack<uint32_t>(frame, 10, state.staging.data);
  }
  state.copy_to(index);
  const VkPresentInfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                              .waitSemaphoreCount = 1,
                              .pWaitSemaphores = state.copied[index].address(),
                              .swapchainCount = 1,
                              .pSwapchains = &state.swapchain,
                              .pImageIndices = &index};
  return state.succeeded(vkQueuePresentKHR(state.queue, &info), "vkQueuePresentKHR");
}

}  // namespace hdrlift::calibrate
