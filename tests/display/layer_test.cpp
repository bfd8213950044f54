#include <algorithm>
#include <cmath>

#include "core/color/transfer.hpp"
#include "tests/display/fixtures.hpp"
#include "tests/display/mock_compositor.hpp"
#include "tests/harness/layer_fixture.hpp"
#include "tests/support/process.hpp"
// clang-format off
#include <vulkan/vulkan_wayland.h>
// clang-format on

namespace hdrlift::test {
namespace {

/// The real layer, between a game on a Wayland surface and the test display, with a mock compositor.
class LiveDisplay : public LayerFixture {
 protected:
  void TearDown() override {
    LayerFixture::TearDown();
    wayland.reset();
    compositor.reset();
  }

  /// In HDR10, the picture holds PQ codes up to 10000 nits.
  void play(std::vector<MockMonitor> monitors, VkSurfaceFormatKHR format = kSdr) {
    compositor.emplace(std::move(monitors));
    wayland.emplace();
    options.instance_extensions.push_back(VK_KHR_WAYLAND_SURFACE_EXTENSION_NAME);
    options.instance_extensions.push_back(VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME);
    start("expand.method=curve;expand.deband=false;output.dither=false;output.notice=false");
    const VkWaylandSurfaceCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR,
                                             .display = wayland->display,
                                             .surface = wayland->surface};
    VkSurfaceKHR surface{};
    vk::check(vkCreateWaylandSurfaceKHR(game->instance(), &info, nullptr, &surface),
              "vkCreateWaylandSurfaceKHR");
    Window& made = window(surface);
    made.info.imageFormat = format.format;
    made.info.imageColorSpace = format.colorSpace;
    vk::check(made.create(), "vkCreateSwapchainKHR");
    frames_until([] { return true; });
  }

  void frames_until(const std::function<bool()>& done) {
    EXPECT_TRUE(show_until(windows.back(), picture, [&] {
      wayland->commit();
      compositor->settle();
      return done();
    }));
  }

  /// Zero while the frames are not HDR10.
  double claimed_peak() const {
    const PresentedFrame& frame = display.frames.back();
    return frame.format.colorSpace == kHdr10.colorSpace && frame.metadata ? frame.metadata->maxLuminance : 0;
  }

  /// Waits for this peak in the metadata, in nits of signal. The frame that has it must keep to it.
  void expect_peak(double nits) {
    frames_until([&] { return std::abs(claimed_peak() - nits) <= 1; });
    EXPECT_LE(brightest(), nits * 1.005) << "within half a code";
  }

  static double brightest() {
    return pq_decode(
        std::ranges::max(shown().map([](const FloatPixel& pixel) { return pixel.rgb().max(); }).pixels));
  }

  const Image picture = color_sweep();
  std::optional<MockCompositor> compositor;
  std::optional<GameWindow> wayland;
};

TEST_F(LiveDisplay, HgigExampleOneTheToneMapperGetsTheDatabaseEntry) {
  plug_in("DP-1", make_edid({.codes = {96, 96, 50}}));
  write_file(config_folder() / "displays.toml",
             "[display.example]\nmanufacturer = \"TST\"\nproduct_code = 1\n"
             "peak_nits = 1500\nfull_frame_nits = 1500\nblack_nits = 0.01\n");
  play({mutter_monitor()}, kHdr10);
  const VkHdrMetadataEXT metadata = display.frames.back().metadata.value();
  EXPECT_EQ(metadata.maxLuminance, 1500);
  EXPECT_EQ(metadata.maxFrameAverageLightLevel, 1500);
  EXPECT_FLOAT_EQ(metadata.minLuminance, 0.01F);
  EXPECT_NEAR(brightest(), 1500, 15);
}

TEST_F(LiveDisplay, AChangeOfHeadroomDownToOneChangesTheNextFrames) {
  play({MockMonitor{.full_frame = 800}});
  const double at_first = brightest();
  EXPECT_GT(at_first, 1.5 * 203);

  compositor->change_monitor(0, {.reference = 400, .full_frame = 800});
  expect_peak(406);
  EXPECT_LT(brightest(), at_first);
  EXPECT_GT(brightest(), 1.1 * 203);

  compositor->change_monitor(0, {.reference = 800, .full_frame = 800});
  expect_peak(203);
  EXPECT_LT(code_error(picture), 0.6) << "the SDR picture";

  compositor->change_monitor(0, {.full_frame = 800});
  expect_peak(800);
  EXPECT_EQ(brightest(), at_first);
  EXPECT_EQ(display.swapchains.size(), 1);
}

TEST_F(LiveDisplay, WithHdrTurnedOffTheGameGetsItsSdrPictureAndThenHdrAgain) {
  play({kwin_monitor(1000, 250)});
  expect_peak(812);
  compositor->change_monitor(0, kwin_monitor(200, 200));
  frames_until([&] { return code_error(picture) < 0.6; });
  compositor->change_monitor(0, kwin_monitor(1000, 250));
  expect_peak(812);
  EXPECT_GT(brightest(), 1.5 * 203);
}

TEST_F(LiveDisplay, AGameOnAnSdrMonitorIsUntouchedUntilHdrIsTurnedOn) {
  play({sdr_monitor()});
  EXPECT_EQ(display.frames.back().format.colorSpace, kSdr.colorSpace);
  EXPECT_LT(largest_difference(shown(), picture), 1e-6);
  compositor->change_monitor(0, {});
  expect_peak(800);
  EXPECT_GT(brightest(), 1.2 * 203);
}

TEST_F(LiveDisplay, AWindowMovedOnMutterGetsTheOtherMonitorsEdid) {
  plug_in("DP-1", make_edid({.product_code = 1, .codes = {160, 160}}));
  plug_in("DP-2", make_edid({.product_code = 2, .codes = {96, 96}}));
  play({mutter_monitor("DP-1"), mutter_monitor("DP-2")}, kHdr10);
  expect_peak(1600);
  compositor->move_surfaces_to(1);
  expect_peak(400);
}

TEST_F(LiveDisplay, HgigExampleTwoARunningGamePicksUpACalibrationAndItsReset) {
  plug_in("DP-1", make_edid({}));
  write_file(config_folder() / "displays.toml",
             "[display.example]\nmanufacturer = \"TST\"\nproduct_code = 1\ncategory = 3\n");
  play({mutter_monitor()}, kHdr10);
  const auto expect_levels = [&](float full_frame, float peak, float black) {
    expect_peak(peak);
    const VkHdrMetadataEXT metadata = display.frames.back().metadata.value();
    EXPECT_EQ(metadata.maxFrameAverageLightLevel, full_frame);
    EXPECT_FLOAT_EQ(metadata.minLuminance, black);
  };
  expect_levels(600, 4000, 0.1F);
  ASSERT_EQ(run_hdrlift({"calibrate", "--peak", "2000", "--full-frame", "2000", "--black", "0.05"}).status,
            0);
  expect_levels(2000, 2000, 0.05F);
  ASSERT_EQ(run_hdrlift({"calibrate", "--reset"}).status, 0);
  expect_levels(600, 4000, 0.1F);
}

}  // namespace
}  // namespace hdrlift::test
