// A game in SDL 2 and Vulkan that shows a grey window, and needs nothing newer than SDL 2.0.6.
#include <SDL2/SDL.h>
#include <SDL2/SDL_vulkan.h>
#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdio>
#include <cstdlib>

namespace {

constexpr VkExtent2D kSize{320, 200};
constexpr int kFrames = 30;
constexpr VkImageSubresourceRange kWhole{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};

void require(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "game: no %s: %s\n", what, SDL_GetError());
  std::exit(1);
}

VkInstance make_instance(SDL_Window* window) {
  std::array<const char*, 8> extensions{};
  unsigned count = extensions.size();
  require(SDL_Vulkan_GetInstanceExtensions(window, &count, extensions.data()), "extensions");
  const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                  .enabledExtensionCount = count,
                                  .ppEnabledExtensionNames = extensions.data()};
  VkInstance instance = VK_NULL_HANDLE;
  require(vkCreateInstance(&info, nullptr, &instance) == VK_SUCCESS, "instance");
  return instance;
}

VkDevice make_device(VkInstance instance) {
  VkPhysicalDevice physical = VK_NULL_HANDLE;
  uint32_t count = 1;
  require(vkEnumeratePhysicalDevices(instance, &count, &physical) >= 0 && count == 1, "GPU");
  const float priority = 1;
  const VkDeviceQueueCreateInfo queue{
      .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &priority};
  const char* const extension = VK_KHR_SWAPCHAIN_EXTENSION_NAME;
  const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                .queueCreateInfoCount = 1,
                                .pQueueCreateInfos = &queue,
                                .enabledExtensionCount = 1,
                                .ppEnabledExtensionNames = &extension};
  VkDevice device = VK_NULL_HANDLE;
  require(vkCreateDevice(physical, &info, nullptr, &device) == VK_SUCCESS, "device");
  return device;
}

/// With FIFO, this game stalls on Mutter's virtual monitor more often than not, also without hdrlift.
VkSwapchainKHR make_swapchain(VkDevice device, VkSurfaceKHR surface) {
  const VkSwapchainCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                      .surface = surface,
                                      .minImageCount = 4,
                                      .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
                                      .imageExtent = kSize,
                                      .imageArrayLayers = 1,
                                      .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                      .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                                      .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                      .presentMode = VK_PRESENT_MODE_MAILBOX_KHR};
  VkSwapchainKHR swapchain = VK_NULL_HANDLE;
  require(vkCreateSwapchainKHR(device, &info, nullptr, &swapchain) == VK_SUCCESS, "swapchain");
  return swapchain;
}

void change_layout(VkCommandBuffer commands, VkImage image, VkImageLayout from, VkImageLayout to) {
  const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                     .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                     .oldLayout = from,
                                     .newLayout = to,
                                     .image = image,
                                     .subresourceRange = kWhole};
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                       nullptr, 0, nullptr, 1, &barrier);
}

void paint(VkDevice device, VkQueue queue, VkImage image) {
  const VkCommandPoolCreateInfo pool_info{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
  VkCommandBufferAllocateInfo allocation{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                         .commandBufferCount = 1};
  vkCreateCommandPool(device, &pool_info, nullptr, &allocation.commandPool);
  VkCommandBuffer commands = VK_NULL_HANDLE;
  vkAllocateCommandBuffers(device, &allocation, &commands);
  const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
  vkBeginCommandBuffer(commands, &begin);
  change_layout(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
  const VkClearColorValue grey{.float32 = {0.5F, 0.5F, 0.5F, 1}};
  vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, &grey, 1, &kWhole);
  change_layout(commands, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  vkEndCommandBuffer(commands);
  const VkSubmitInfo submit{
      .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
  require(vkQueueSubmit(queue, 1, &submit, VK_NULL_HANDLE) == VK_SUCCESS, "picture");
  vkQueueWaitIdle(queue);
  vkDestroyCommandPool(device, allocation.commandPool, nullptr);
}

void play(VkDevice device, VkSwapchainKHR swapchain) {
  std::array<VkImage, 16> images{};
  uint32_t count = images.size();
  vkGetSwapchainImagesKHR(device, swapchain, &count, images.data());
  VkQueue queue = VK_NULL_HANDLE;
  vkGetDeviceQueue(device, 0, 0, &queue);
  const VkFenceCreateInfo fence_info{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
  VkFence acquired = VK_NULL_HANDLE;
  vkCreateFence(device, &fence_info, nullptr, &acquired);
  for (int frame = 0; frame < kFrames; ++frame) {
    SDL_PumpEvents();
    uint32_t index = 0;
    require(vkAcquireNextImageKHR(device, swapchain, UINT64_MAX, VK_NULL_HANDLE, acquired, &index) >= 0,
            "image");
    vkWaitForFences(device, 1, &acquired, VK_TRUE, UINT64_MAX);
    vkResetFences(device, 1, &acquired);
    paint(device, queue, images.at(index));
    const VkPresentInfoKHR present{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                   .swapchainCount = 1,
                                   .pSwapchains = &swapchain,
                                   .pImageIndices = &index};
    require(vkQueuePresentKHR(queue, &present) >= 0, "present");
  }
  vkDeviceWaitIdle(device);
  vkDestroyFence(device, acquired, nullptr);
}

}  // namespace

int main() {
  require(SDL_Init(SDL_INIT_VIDEO) == 0, "video");
  SDL_version version{};
  SDL_GetVersion(&version);
  std::printf("game: SDL %d.%d.%d on %s\n", version.major, version.minor, version.patch,
              SDL_GetCurrentVideoDriver());
  // With a border, SDL 2.32 hangs on a KWin that has no decorations installed, as in the lab.
  SDL_Window* const window =
      SDL_CreateWindow("SDL", 0, 0, kSize.width, kSize.height, SDL_WINDOW_VULKAN | SDL_WINDOW_BORDERLESS);
  require(window != nullptr, "window");
  VkInstance instance = make_instance(window);
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  require(SDL_Vulkan_CreateSurface(window, instance, &surface), "surface");
  VkDevice device = make_device(instance);
  VkSwapchainKHR swapchain = make_swapchain(device, surface);
  play(device, swapchain);
  vkDestroySwapchainKHR(device, swapchain, nullptr);
  vkDestroyDevice(device, nullptr);
  vkDestroySurfaceKHR(instance, surface, nullptr);
  vkDestroyInstance(instance, nullptr);
  SDL_Quit();
}
