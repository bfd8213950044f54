#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

/// VK_LAYER_TEST_display goes last in the chain and plays an HDR display. It implements headless and Wayland
/// surfaces and their swapchains itself, without talking to any compositor. It shows three queue families of
/// two queues each (graphics, compute only and transfer only), which all run on the driver's first queue.
#pragma GCC visibility push(default)
namespace hdrlift::test {

inline constexpr VkSurfaceFormatKHR kHdr10{VK_FORMAT_A2B10G10R10_UNORM_PACK32,
                                           VK_COLOR_SPACE_HDR10_ST2084_EXT};
inline constexpr VkSurfaceFormatKHR kScrgb{VK_FORMAT_R16G16B16A16_SFLOAT,
                                           VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT};
inline constexpr VkSurfaceFormatKHR kSdr{VK_FORMAT_B8G8R8A8_UNORM, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR};
inline constexpr uint32_t kComputeFamily = 1;
inline constexpr uint32_t kTransferFamily = 2;

struct CreatedSwapchain {
  /// Its pointers are no longer valid.
  VkSwapchainCreateInfoKHR info{};
  std::vector<VkStructureType> chain;
  VkSwapchainKHR handle{};
};

struct PresentedFrame {
  VkSwapchainKHR swapchain{};
  VkSurfaceFormatKHR format{};
  VkExtent2D size{};
  std::vector<std::byte> texels;
  std::optional<VkHdrMetadataEXT> metadata;
  std::vector<VkStructureType> chain;
  uint64_t present_id = 0;
};

/// Tests may use this while none of their own threads is inside a Vulkan call.
struct TestDisplay {
  std::vector<VkSurfaceFormatKHR> formats{kSdr, {VK_FORMAT_B8G8R8A8_SRGB, kSdr.colorSpace}, kHdr10, kScrgb};
  VkImageUsageFlags usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                            VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT |
                            VK_IMAGE_USAGE_STORAGE_BIT;
  uint32_t extra_images = 0;
  /// One bit for each queue family.
  uint32_t presenting_families = 0b111;
  bool has_metadata = true;
  bool keeps_frames = true;
  /// In place of the driver's.
  std::optional<uint32_t> vendor;
  /// Swapchains of this colour space cannot be made.
  std::optional<VkColorSpaceKHR> refused_space;
  /// What a present returns for the swapchain that was made Nth, from 0.
  std::map<size_t, VkResult> present_results;

  std::vector<std::string> instance_extensions, device_extensions;
  std::vector<CreatedSwapchain> swapchains;
  std::vector<PresentedFrame> frames;
  /// Rules that a caller broke.
  std::vector<std::string> problems;
};

TestDisplay& test_display();
/// Puts back the defaults, and clears the counts and the faults.
void reset_test_display();

// Any thread may call these.

/// The calls so far of a function such as "QueueSubmit", by anyone but the game itself.
int call_count(const std::string& function);
/// The same, of those made on the calling thread.
int own_call_count(const std::string& function);
/// Objects of devices, made and not yet destroyed.
int live_objects();
/// The most device memory that anyone but the game has held at once since the last call.
uint64_t take_peak_memory_bytes();
/// The create info of the latest image made by anyone but the game. Its pointers are no longer valid.
VkImageCreateInfo last_image_info(VkFormat format);

/// Lets `skipped` calls that can fail pass, and fails the next.
void fail_call(int skipped);
/// Fails the next `times` calls of `function`.
void fail_calls_of(const std::string& function, int times);
/// The same for the allocations of VK_LAYER_HDRLIFT_faulty.
void fail_allocation(int skipped);
/// Cancels both, and returns what failed. Empty when nothing did.
std::string end_faults();
/// From now on every submit, present and wait reports a lost device.
void lose_device();
bool allocation_fails();
/// The allocations that VK_LAYER_HDRLIFT_faulty has made on the calling thread, but for the game's own calls.
int own_allocation_count();

/// While one lives, the calls of its thread are the game's own: they are not counted, and never made to fail.
class GamesOwnCalls {
 public:
  GamesOwnCalls();
  ~GamesOwnCalls();
};

}  // namespace hdrlift::test
#pragma GCC visibility pop
