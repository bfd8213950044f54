#pragma once

#include <deque>

#include "tests/harness/layer_fixture.hpp"
#include "tests/tracking/probe/probe.hpp"
#include "tests/tracking/recording.hpp"

namespace hdrlift::test {

inline constexpr const char* kReading =
    "expand.scene=auto;expand.deband=false;output.dither=false;output.notice=false";

/// A Vulkan 1.3 game that draws float images, above the probed layer.
class TrackingFixture : public LayerFixture {
 protected:
  /// Records a frame, and returns the texture that fills the window, if any.
  using Drawing = std::function<Texture*(const Recorder&)>;

  void SetUp() override;
  void TearDown() override;

  /// Starts the game, with one window.
  void begin(const std::string& settings = kReading);
  void end();
  Window& add_window();
  /// It lasts until the game ends.
  Texture& texture(const VkImageCreateInfo& info = target_info(), VkDeviceMemory shared = {},
                   VkFormat viewed = {});
  /// A command buffer that has begun, for the frame `number`. It lasts until the game ends.
  Recorder record(uint32_t family = 0);
  /// Ends the command buffer, and submits it with no semaphores.
  std::shared_ptr<const vk::Completion> submit(const Recorder& recorder, size_t queue = 0);
  /// Records the end of the frame `number`, submits it and moves on to the next. Returns the image to
  /// present.
  uint32_t submit_frame(Window& window, const Recorder& recorder, Texture* shown = nullptr);
  /// Presents `count` frames, and returns what was seen of the last. None may have been read wrongly.
  ProbedFrame play(int count, const Drawing& drawing);

  /// The tag of each offer of frame `frame`, with how it was read: "1 in place, on request, 3 copied". A
  /// texel of another frame is "stale".
  static std::string summary(const ProbedFrame& probed, int frame);
  /// The same for the last frame of `play`.
  std::string played(int count, const Drawing& drawing);
  /// The display must have got the game's own colour.
  static void expect_shown(int frame, int tag);

  VkPhysicalDeviceVulkan12Features features12{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
                                              .timelineSemaphore = VK_TRUE};
  VkPhysicalDeviceVulkan13Features features13{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                              .pNext = &features12,
                                              .synchronization2 = VK_TRUE,
                                              .dynamicRendering = VK_TRUE};
  int number = 0;
  std::deque<Texture> textures;
  std::deque<vk::Commands> buffers;
};

/// Runs with synchronization validation beneath hdrlift, and above it.
class Validated : public TrackingFixture, public testing::WithParamInterface<Validation> {
 protected:
  void SetUp() override {
    TrackingFixture::SetUp();
    validation = GetParam();
  }
  /// Waits for the GPU, so that a test's own objects may go.
  void idle() { vkDeviceWaitIdle(game->device()); }
};

inline const auto kBothSides = testing::Values(Validation::beneath, Validation::above);
std::string name_of_side(const testing::TestParamInfo<Validation>& info);

}  // namespace hdrlift::test
