#include "tests/display/live_display.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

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
