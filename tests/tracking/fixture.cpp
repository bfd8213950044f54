#include "tests/tracking/fixture.hpp"

#include <cmath>

namespace hdrlift::test {

std::string name_of_side(const testing::TestParamInfo<Validation>& info) {
  return info.param == Validation::beneath ? "ValidationBeneath" : "ValidationAbove";
}

void TrackingFixture::SetUp() {
  LayerFixture::SetUp();
  explicit_layer = "VK_LAYER_HDRLIFT_probed";
  options.api_version = VK_API_VERSION_1_3;
  options.device_chain = &features13;
}

void TrackingFixture::TearDown() {
  end_faults();
  end();
  LayerFixture::TearDown();
}

void TrackingFixture::begin(const std::string& settings) {
  end();
  start(settings);
  add_window();
}

void TrackingFixture::end() {
  if (game) vkDeviceWaitIdle(game->device());
  end_probing();
  buffers.clear();
  textures.clear();
  stop();
}

Window& TrackingFixture::add_window() {
  Window& made = window();
  made.info.imageExtent = {kSize.width, kSize.height};
  vk::check(made.create(), "vkCreateSwapchainKHR");
  return made;
}

Texture& TrackingFixture::texture(const VkImageCreateInfo& info, VkDeviceMemory shared, VkFormat viewed) {
  return textures.emplace_back(game->gpu(), info, shared, viewed);
}

Recorder TrackingFixture::record(uint32_t family) {
  vk::Commands& commands = buffers.emplace_back(game->gpu(), family);
  commands.begin();
  return {commands.get(), number};
}

std::shared_ptr<const vk::Completion> TrackingFixture::submit(const Recorder& recorder, size_t queue) {
  vk::check(vkEndCommandBuffer(recorder.buffer), "vkEndCommandBuffer");
  return game->queue(queue).submit(
      {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &recorder.buffer});
}

uint32_t TrackingFixture::submit_frame(Window& window, const Recorder& recorder, Texture* shown) {
  const uint32_t index = window.acquire();
  recorder.finish(window.images[index], shown);
  vk::check(vkEndCommandBuffer(recorder.buffer), "vkEndCommandBuffer");
  window.submit(index, recorder.buffer);
  ++number;
  return index;
}

ProbedFrame TrackingFixture::play(int count, const Drawing& drawing) {
  take_probed_frames();
  Window& window = windows.front();
  for (int left = count; left > 0; --left) {
    const Recorder recorder = record();
    Texture* shown = drawing(recorder);
    EXPECT_EQ(window.present(submit_frame(window, recorder, shown)), VK_SUCCESS);
  }
  // So that a test's own objects may go.
  vkDeviceWaitIdle(game->device());
  const std::vector<ProbedFrame> probed = take_probed_frames();
  for (int index = 0; index < count; ++index) {
    const std::string seen = summary(probed.at(index), number - count + index);
    EXPECT_EQ(seen.find("stale"), std::string::npos) << seen << ", in frame " << index;
  }
  return probed.back();
}

std::string TrackingFixture::summary(const ProbedFrame& probed, int frame) {
  // Of a 16-bit integer image.
  constexpr float kRounding = 1.0F / 65535;
  constexpr const char* kWays[] = {"in place", "copied", "thumbnail", "on request", "never"};
  std::vector<std::string> parts;
  for (const auto& [offer, texel] : probed.offers) {
    const char* way = kWays[static_cast<size_t>(offer.access)];
    if (!texel) {
      parts.emplace_back(way);
    } else if (std::abs((*texel)[0] - colour_of(frame, 0).float32[0]) > kRounding) {
      parts.push_back(strf("stale {}", way));
    } else {
      parts.push_back(strf("{} {}", std::lround((*texel)[1] * 128), way));
    }
  }
  return join(parts, ", ");
}

std::string TrackingFixture::played(int count, const Drawing& drawing) {
  const ProbedFrame last = play(count, drawing);
  return summary(last, number - 1);
}

void TrackingFixture::expect_shown(int frame, int tag) {
  const VkClearColorValue colour = colour_of(frame, tag);
  const Rgb signal = Rgb{colour.float32[0], colour.float32[1], colour.float32[2]}.map(
      [](double value) { return std::round(value * 255) / 255; });
  EXPECT_LT(code_error(Image(kSize, signal)), 1);
}

}  // namespace hdrlift::test
