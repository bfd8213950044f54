#include <gmock/gmock.h>

#include "core/image/capture.hpp"
#include "tests/scene/world.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/images/pfm.hpp"

namespace hdrlift::test {
namespace {

using testing::HasSubstr;

/// A capture of the tests' game, as capture.frame writes it.
class Replay : public Reading {
 protected:
  Replay() {
    const Image light = map_pixels(frame, [](const Rgb& signal) {
      return signal.map([](double value) { return kWhiteNits * std::pow(value, 2.2); });
    });
    write_capture({.before = light,
                   .after = light,
                   .scene = times(world(), 1e-3),
                   .peak_nits = 10000,
                   .full_frame_nits = 10000},
                  folder / "shot");
  }

  const Path folder = scratch_folder();
  const Image frame = finished(world(), aces);
};

TEST_F(Replay, ConvertReadsTheLightOfASavedPair) {
  const Finished convert = run_hdrlift({"convert", folder / "shot-before.png", folder / "out.pfm", "--scene",
                                        folder / "shot-scene.pfm", "--set", "display.peak_nits=10000",
                                        "--set", "display.full_frame_nits=10000"});
  ASSERT_EQ(convert.status, 0) << convert.err;
  EXPECT_THAT(convert.err, HasSubstr("its light is read"));
  expect_lamps(decode_pfm(*read_file(folder / "out.pfm", 1 << 24), {}), aces);
}

TEST_F(Replay, ReportTakesTheSceneBesideACapture) {
  const auto report = [&](const char* assignment) {
    return run_hdrlift({"report", folder / "shot-after.png", "--set", assignment}).err;
  };
  EXPECT_THAT(report("expand.strength=0.9"), HasSubstr("its light is read"));
  EXPECT_THAT(report("expand.scene=off"), HasSubstr("reading is off"));
}

TEST_F(Replay, AWrongPairIsRefusedWithTheCause) {
  const auto refusal = [&](const char* picture, const char* scene) {
    const Finished convert =
        run_hdrlift({"convert", folder / picture, folder / "out.png", "--scene", folder / scene});
    EXPECT_NE(convert.status, 0);
    return convert.err;
  };
  EXPECT_THAT(refusal("shot-after.png", "shot-scene.pfm"), HasSubstr("the game's own SDR frame"));
  EXPECT_THAT(refusal("shot-before.png", "shot-preview.png"), HasSubstr("holds linear light"));
  EXPECT_THAT(refusal("shot-before.png", "missing.pfm"), HasSubstr("missing.pfm"));
}

}  // namespace
}  // namespace hdrlift::test
