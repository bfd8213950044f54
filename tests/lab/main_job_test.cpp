#include <cmath>

#include "tests/lab/lab.hpp"
#include "tests/support/pictures.hpp"

namespace hdrlift::test {
namespace {

using MainJob = Lab;

constexpr const char* kPlain = "HDRLIFT_SET=expand.method=none;expand.deband=false;output.dither=false";
constexpr const char* kValidated = "VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation";

std::vector<std::string> cube(const char* window_system = "wayland") {
  return {"vkcube", "--wsi", window_system, "--c", "5"};
}

TEST_F(MainJob, WestonGetsPqBt2020FramesFromVkcubeAndValidationIsSilent) {
  const LabRun run = run_in_lab({"HDRLIFT=1", kValidated, "VK_LAYER_VALIDATE_SYNC=1"}, cube());
  ASSERT_EQ(run.status, 0) << run.err;
  ASSERT_EQ(run.frames.size(), 5);
  for (const LabFrame& frame : run.frames) {
    EXPECT_EQ(frame.format, VK_FORMAT_A2B10G10R10_UNORM_PACK32);
    EXPECT_EQ(frame.description.at("tf_named").at(0), kNamedPq);
    EXPECT_EQ(frame.description.at("primaries_named").at(0), kNamedBt2020);
    EXPECT_LE(frame.description.at("max_cll").at(0), 800);
  }
  EXPECT_PRED2(contains, run.err, "hdrlift: HDR is on");
  EXPECT_FALSE(contains(run.out + run.err, "Validation")) << run.out;
}

// Debian 12's optimizer can make SPIR-V that only a newer validator refuses.
TEST_F(MainJob, EveryShaderPassesTheCurrentValidator) {
  const char* script =
      "for file in shaders/*.spv; do echo $file; spirv-val --target-env vulkan1.0 $file; done";
  const LabRun run = run_in_lab({}, {"sh", "-ec", script});
  EXPECT_EQ(run.status, 0) << run.out << run.err;
  EXPECT_PRED2(contains, run.out, "expand_picture.spv");
}

TEST_F(MainJob, EveryGreyAndColourIsWithinOneCodeFromUnormAndSrgbAlike) {
  std::vector<std::string> pictures;
  for (const VkFormat format : {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB}) {
    const LabRun run = run_in_lab({"HDRLIFT=1", kPlain}, test_game(color_sweep(), format));
    ASSERT_EQ(run.frames.size(), 3) << run.err;
    EXPECT_LT(largest_difference(run.frames[2].signal, exact_hdr10(color_sweep())) * 1023, 0.6);
    pictures.push_back(run.frames[2].bytes);
  }
  EXPECT_TRUE(pictures[0] == pictures[1]);
}

TEST_F(MainJob, ScrgbIsAsExact) {
  const LabRun run =
      run_in_lab({"HDRLIFT=1", kPlain + std::string(";output.encoding=scrgb")}, test_game(color_sweep()));
  ASSERT_EQ(run.frames.size(), 3) << run.err;
  const LabFrame& frame = run.frames[2];
  EXPECT_EQ(frame.format, VK_FORMAT_R16G16B16A16_SFLOAT);
  EXPECT_EQ(frame.description.at("tf_named").at(0), kNamedLinear);
  const Image as_sdr = map_pixels(frame.signal, [](const Rgb& light) {
    return light.map([](double value) { return std::pow(value, 1 / 2.2); });
  });
  EXPECT_LT(largest_difference(exact_hdr10(as_sdr), exact_hdr10(color_sweep())) * 1023, 0.5);
}

TEST_F(MainJob, FramesAreUntouchedWithoutTheVariableAndWhenDisabled) {
  const LabRun without = run_in_lab({"XDG_DATA_DIRS=/usr/share"}, cube());
  ASSERT_EQ(without.frames.size(), 5) << without.err;
  for (const std::vector<std::string>& variables : {std::vector<std::string>{},
                                                    {"HDRLIFT=1", "HDRLIFT_DISABLE=1"},
                                                    {"HDRLIFT=1", "HDRLIFT_SET=enabled=false"}}) {
    const LabRun run = run_in_lab(variables, cube());
    ASSERT_EQ(run.frames.size(), 5) << run.err;
    EXPECT_TRUE(run.frames[4].bytes == without.frames[4].bytes);
    EXPECT_EQ(run.frames[4].description, without.frames[4].description);
  }
}

TEST_F(MainJob, AGameMayExitWithoutDestroyingAnything) {
  std::vector<std::string> command = test_game(color_sweep());
  command.insert(command.end(), {"--exit", "1"});
  const LabRun run = run_in_lab({"HDRLIFT=1", "HDRLIFT_SET=capture.frame=3"}, command);
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(run.frames.size(), 3);
}

TEST_F(MainJob, XwaylandStaysInSdrAndSaysHowToGetHdr) {
  const LabRun run = run_in_lab({"HDRLIFT=1", "LAB_XWAYLAND=1"}, cube("xcb"));
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_PRED2(contains, run.err, "staying in SDR: this window is on XWayland");
  EXPECT_PRED2(contains, run.err, "hdrlift run");
}

}  // namespace
}  // namespace hdrlift::test
