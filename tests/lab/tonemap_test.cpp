#include <cmath>

#include "core/color/transfer.hpp"
#include "core/image/png.hpp"
#include "tests/lab/lab.hpp"
#include "tests/support/paths.hpp"

namespace hdrlift::test {
namespace {

constexpr std::array kPatchNits{50.0, 203.0, 1000.0, 2000.0, 4000.0};
constexpr Extent kSize{320, 192};

class Mpv : public Lab {
 protected:
  /// mpv shows a PQ picture with a row of patches at its top, and leaves the tone mapping to others.
  static std::vector<std::string> mpv(const std::string& context) {
    Image nits(kSize, grey(20));
    for (uint32_t y = 0; y < 16; ++y) {
      for (uint32_t x = 0; x < kSize.width; ++x) nits.at(x, y) = grey(kPatchNits[x / 64]);
    }
    const Path file = scratch_folder() / "patches.png";
    write_file(file, encode_pq_png(nits));
    return {"mpv",
            "--no-config",
            "--load-scripts=no",
            "--osc=no",
            "--no-border",
            "--vo=gpu-next",
            "--gpu-sw=yes",
            "--gpu-context=" + context,
            "--profile=fast",
            "--dither=no",
            "--target-colorspace-hint=yes",
            "--target-colorspace-hint-mode=source",
            "--image-display-duration=1",
            file};
  }

  static double patch(const Image& signal, uint32_t index) { return signal.at(64 * index + 32, 8).g; }
};

TEST_F(Mpv, AnHdr10ClientIsBroughtWithinTheMonitorsPeak) {
  const LabRun without = run_in_lab({}, mpv("waylandvk"));
  ASSERT_FALSE(without.frames.empty()) << without.out << without.err;
  ASSERT_NEAR(pq_decode(patch(without.frames.back().signal, 4)), 4000, 40);

  const LabRun run = run_in_lab({"HDRLIFT=1", "HDRLIFT_SET=output.notice=false"}, mpv("waylandvk"));
  ASSERT_EQ(run.status, 0) << run.out << run.err;
  ASSERT_FALSE(run.frames.empty());
  for (const LabFrame& frame : run.frames) {
    for (const FloatPixel& pixel : frame.signal.pixels) ASSERT_LE(pq_decode(pixel.rgb().max()), 800);
  }
  const LabFrame& last = run.frames.back();
  EXPECT_EQ(last.description.at("tf_named").at(0), kNamedPq);
  EXPECT_EQ(last.description.at("max_cll").at(0), 800);
  EXPECT_EQ(last.description.at("max_fall").at(0), 300);
  for (const uint32_t index : {0, 1})
    EXPECT_NEAR(patch(last.signal, index), pq_encode(kPatchNits[index]), 1.1 / 1023);
  for (const uint32_t index : {3, 4})
    EXPECT_GT(patch(last.signal, index) - patch(last.signal, index - 1), 8.0 / 1023);
}

TEST_F(Mpv, GetsHdr10OnX11OnRequestAndIsMappedDownToSdr) {
  const LabRun run = run_in_lab(
      {"HDRLIFT=1", "LAB_XWAYLAND=1", "HDRLIFT_SET=tonemap.offer_hdr=true;capture.frame=1;capture.folder=~"},
      mpv("x11vk"));
  ASSERT_EQ(run.status, 0) << run.out << run.err;
  EXPECT_PRED2(contains, run.err, "tone mapping the game's HDR down to SDR");
  EXPECT_NEAR(pq_decode(patch(read_png(scratch_folder() / "mpv-1-before.png").signal, 4)), 4000, 40);
  const Image after = read_png(scratch_folder() / "mpv-1-after.png").signal;
  EXPECT_NEAR(pq_decode(patch(after, 0)), 50, 0.5);
  for (uint32_t index = 1; index < kPatchNits.size(); ++index)
    EXPECT_GT(patch(after, index), patch(after, index - 1));
  EXPECT_NEAR(pq_decode(patch(after, 4)), 203, 1);
}

using GradedHdrGame = Lab;

// The lab's validation layer knows rules for shaders that the host's does not.
TEST_F(GradedHdrGame, IsValid) {
  write_file(scratch_folder() / "dim.cube", "LUT_1D_SIZE 2\n0 0 0\n0.9 0.9 0.9\n");
  const LabRun run =
      run_in_lab({"HDRLIFT=1", "VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation", "VK_LAYER_VALIDATE_SYNC=1",
                  "HDRLIFT_SET=grade.adaptation=true;grade.bloom=true;grade.lut=~/dim.cube"},
                 test_game(Image(kSize, grey(0.6)), VK_FORMAT_A2B10G10R10_UNORM_PACK32,
                           VK_COLOR_SPACE_HDR10_ST2084_EXT));
  EXPECT_EQ(run.frames.size(), 3) << run.err;
  EXPECT_PRED2(contains, run.err, "tone mapping to HDR10");
  EXPECT_FALSE(contains(run.out + run.err, "Validation")) << run.out;
}

}  // namespace
}  // namespace hdrlift::test
