#include "tests/display/live_display.hpp"

#include <algorithm>
#include <cmath>

#include "core/color/transfer.hpp"
#include "tests/support/process.hpp"
// clang-format off
#include <vulkan/vulkan_wayland.h>
// clang-format on

namespace hdrlift::test {

void LiveDisplay::TearDown() {
  LayerFixture::TearDown();
  if (compositor) {
    EXPECT_EQ(compositor->count("protocol error"), 0);
  }
  wayland.reset();
  compositor.reset();
}

void LiveDisplay::connect(std::vector<MockMonitor> monitors, const MockTraits& traits,
                          const std::string& settings) {
  compositor.emplace(std::move(monitors), 1, traits);
  wayland.emplace();
  options.instance_extensions.push_back(VK_KHR_WAYLAND_SURFACE_EXTENSION_NAME);
  options.instance_extensions.push_back(VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME);
  start(settings);
  const VkWaylandSurfaceCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR,
                                           .display = wayland->display,
                                           .surface = wayland->surface};
  VkSurfaceKHR surface{};
  vk::check(vkCreateWaylandSurfaceKHR(game->instance(), &info, nullptr, &surface),
            "vkCreateWaylandSurfaceKHR");
  window(surface);
}

void LiveDisplay::show_as(VkSurfaceFormatKHR format) {
  Window& made = windows.back();
  made.info.imageFormat = format.format;
  made.info.imageColorSpace = format.colorSpace;
  vk::check(made.create(), "vkCreateSwapchainKHR");
  frames_until([] { return true; });
}

void LiveDisplay::play(std::vector<MockMonitor> monitors, VkSurfaceFormatKHR format) {
  connect(std::move(monitors));
  show_as(format);
}

void LiveDisplay::frames_until(const std::function<bool()>& done) {
  EXPECT_TRUE(show_until(windows.back(), picture, [&] {
    wayland->commit();
    compositor->settle();
    return done();
  }));
}

double LiveDisplay::claimed_peak() const {
  const PresentedFrame& frame = display.frames.back();
  return frame.format.colorSpace == kHdr10.colorSpace && frame.metadata ? frame.metadata->maxLuminance : 0;
}

void LiveDisplay::expect_peak(double nits) {
  frames_until([&] { return std::abs(claimed_peak() - nits) <= 1; });
  EXPECT_LE(brightest(), nits * 1.005) << "within half a code";
}

void LiveDisplay::expect_left_alone(const std::string& reason) {
  const VkSwapchainCreateInfoKHR& asked = windows.back().info;
  const VkSwapchainCreateInfoKHR& real = display.swapchains.back().info;
  EXPECT_EQ(real.imageFormat, asked.imageFormat);
  EXPECT_EQ(real.imageColorSpace, asked.imageColorSpace);
  EXPECT_LT(largest_difference(shown(), picture), 0.5 / 1023 + 1e-6) << "only the game's own rounding";
  EXPECT_TRUE(compositor->description().empty());
  EXPECT_PRED2(contains, logged(), reason);
}

double LiveDisplay::brightest() {
  return pq_decode(
      std::ranges::max(shown().map([](const FloatPixel& pixel) { return pixel.rgb().max(); }).pixels));
}

}  // namespace hdrlift::test
