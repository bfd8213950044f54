#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"
#include "core/color/transfer.hpp"
#include "core/display/calibration.hpp"
#include "tests/lab/lab.hpp"
#include "tests/support/paths.hpp"

namespace hdrlift::test {
namespace {

/// A small light of signal 1 on a dim ground.
Image lamp() {
  Image picture({192, 128}, grey(0.2));
  for (uint32_t y = 0; y < 128; ++y) {
    for (uint32_t x = 0; x < 192; ++x)
      picture.at(x, y) = grey(std::clamp(1.6 - std::hypot(x - 96.0, y - 64.0) / 14, 0.2, 1.0));
  }
  return picture;
}

double brightest_nits(const LabFrame& frame) {
  return pq_decode(
      std::ranges::max(frame.signal.map([](const FloatPixel& pixel) { return pixel.rgb().max(); }).pixels));
}

using Monitors = Lab;

TEST_F(Monitors, EachGetsFramesAndMetadataWithinItsOwnPeak) {
  for (const bool hdr_game : {false, true}) {
    double dimmer = 203;
    for (const int peak : {400, 800, 1400}) {
      SCOPED_TRACE(strf("{} game, {} nits", hdr_game ? "HDR" : "SDR", peak));
      const LabRun run = run_in_lab(
          {"HDRLIFT=1", strf("LAB_PEAK={}", peak)},
          hdr_game ? test_game(lamp(), VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT)
                   : test_game(lamp()));
      ASSERT_EQ(run.frames.size(), 3) << run.err;
      for (const LabFrame& frame : run.frames) {
        EXPECT_EQ(frame.description.at("tf_named").at(0), kNamedPq);
        EXPECT_LE(brightest_nits(frame), peak);
        EXPECT_LE(brightest_nits(frame), frame.description.at("max_cll").at(0) + 0.5);
        EXPECT_LE(frame.description.at("max_cll").at(0), peak);
        EXPECT_LE(frame.description.at("max_fall").at(0), 300);
        EXPECT_LE(frame.description.at("mastering_luminance").at(1), peak);
      }
      EXPECT_GT(brightest_nits(run.frames[2]), 1.1 * dimmer) << "the extra range is used";
      dimmer = brightest_nits(run.frames[2]);
    }
  }
}

TEST_F(Monitors, InSdrModeFramesAreByteForByteUntouched) {
  const LabRun without = run_in_lab({"LAB_SDR=1"}, test_game(lamp()));
  const LabRun with = run_in_lab({"LAB_SDR=1", "HDRLIFT=1"}, test_game(lamp()));
  ASSERT_EQ(without.frames.size(), 3) << without.err;
  ASSERT_EQ(with.frames.size(), 3) << with.err;
  for (size_t index = 0; index < 3; ++index) {
    EXPECT_TRUE(with.frames[index].bytes == without.frames[index].bytes);
    EXPECT_EQ(with.frames[index].description, without.frames[index].description);
  }
  EXPECT_PRED2(contains, with.err, "this monitor is in SDR mode");
}

TEST_F(Monitors, DoctorPassesAndRunAsksForWaylandOnlyInHdrMode) {
  const std::vector<std::string> command{
      "sh", "-c", R"("$0" doctor; echo "doctor $?"; "$0" run --dry-run -- vkcube --wsi wayland | head -n 1)",
      prefix() / "bin/hdrlift"};
  const LabRun hdr = run_in_lab({"LAB_PEAK=1400"}, command);
  EXPECT_PRED2(contains, hdr.out, "HDR is on, with a peak of 1400 nits (compositor)");
  EXPECT_TRUE(hdr.out.ends_with("doctor 0\nroute      wayland\n")) << hdr.out;
  const LabRun sdr = run_in_lab({"LAB_SDR=1"}, command);
  EXPECT_PRED2(contains, sdr.out, "HDR is off");
  EXPECT_TRUE(sdr.out.ends_with("doctor 1\nroute      untouched\n")) << sdr.out;
}

class Calibration : public Lab {
 protected:
  /// With the layer on, and set to change any frame that it sees. tests/display/input has the script's words.
  static LabRun calibrate(const std::string& script, const char* frames) {
    return run_in_lab(
        {"HDRLIFT=1", "HDRLIFT_SET=tonemap.operator=reinhard", "LAB_PEAK=1000", "LAB_FULL_FRAME=203",
         "LAB_BLACK=0.1", strf("LAB_FRAMES={}", frames), "SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS=1"},
        {"env", "LD_PRELOAD=" + (build_folder() / "tests/libscripted_input.so").string(),
         "SCRIPTED_INPUT=" + script, prefix() / "bin/hdrlift", "calibrate"});
  }
  static Path file() { return config_folder() / "displays/unknown.toml"; }
};

/// The share of the frame that each 12-bit grey has. Any other value counts as -1.
std::map<int, double> shares(const LabFrame& frame) {
  std::map<int, double> found;
  for (const FloatPixel& pixel : frame.signal.pixels) {
    const double code = pixel.r * 4095.0;
    const bool exact = pixel.r == pixel.g && pixel.r == pixel.b && std::abs(code - std::round(code)) < 0.04;
    found[exact ? static_cast<int>(std::round(code)) : -1] +=
        1.0 / static_cast<double>(frame.signal.size.pixels());
  }
  return found;
}

void expect_shares(const LabFrame& frame, const std::map<int, double>& expected) {
  std::map<int, double> found = shares(frame);
  EXPECT_EQ(found.size(), expected.size());
  for (const auto& [code, share] : expected) EXPECT_NEAR(found[code], share, 0.001) << "code " << code;
  EXPECT_EQ(frame.description.at("tf_named").at(0), kNamedPq);
  EXPECT_EQ(frame.signal.size, (Extent{640, 480})) << "the whole of Weston's monitor";
}

// By ST 2084, 203 nits is code 2378 of 4095, 1000 nits is 3079, and 0.1 nits is 255.
TEST_F(Calibration, ScreensReachWestonWithTheExactCodesAndATenthOfTheArea) {
  const LabRun run = calibrate("H Return Right Return Down Return", "2-6");
  ASSERT_EQ(run.status, 0) << run.err;
  ASSERT_EQ(run.frames.size(), 5);
  expect_shares(run.frames[0], {{4095, 0.5}, {2378, 0.5}});
  expect_shares(run.frames[1], {{0, 0.9}, {4095, 0.05}, {3079, 0.05}});
  expect_shares(run.frames[2], {{0, 0.9}, {4095, 0.05}, {3080, 0.05}});
  expect_shares(run.frames[3], {{0, 0.95}, {255, 0.05}});
  expect_shares(run.frames[4], {{0, 0.95}, {239, 0.05}});

  const Levels stored = read_calibration(file());
  EXPECT_EQ(stored.full_frame_nits, 203);
  EXPECT_NEAR(pq_encode(*stored.peak_nits) * 4095, 3080, 0.01);
  EXPECT_NEAR(pq_encode(*stored.black_nits) * 4095, 239, 0.01);
}

TEST_F(Calibration, AGamepadStepsGoesBackAndSavesAndTheNextGameKeepsToIt) {
  const LabRun run =
      calibrate("plug wait pad:a pad:dpdown pad:b pad:dpup pad:a pad:dpdown pad:a pad:a", "1-1");
  ASSERT_EQ(run.status, 0) << run.err;
  const Levels stored = read_calibration(file());
  EXPECT_NEAR(pq_encode(*stored.full_frame_nits) * 4095, 2378 + 16, 0.01);
  EXPECT_NEAR(pq_encode(*stored.peak_nits) * 4095, 3079 - 32, 0.01);

  const LabRun game = run_in_lab({"HDRLIFT=1", "LAB_PEAK=1000"}, test_game(lamp()));
  ASSERT_EQ(game.frames.size(), 3) << game.err;
  EXPECT_NEAR(game.frames[2].description.at("mastering_luminance").at(1), *stored.peak_nits, 1);
}

TEST_F(Calibration, CancellingKeepsTheCalibrationThatWasThere) {
  write_calibration(file(), "", {700});
  const LabRun run = calibrate("Up Return Up Return Escape", "1-1");
  EXPECT_EQ(run.status, 1);
  EXPECT_PRED2(contains, run.out, "Cancelled");
  EXPECT_EQ(read_calibration(file()), Levels{700});
}

}  // namespace
}  // namespace hdrlift::test
