#include <cmath>

#include "core/color/transfer.hpp"
#include "core/image/png.hpp"
#include "tests/harness/layer_fixture.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

class Feature : public LayerFixture {
 protected:
  void play_hdr() {
    options.instance_extensions.push_back(VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME);
    options.device_extensions.push_back(VK_EXT_HDR_METADATA_EXTENSION_NAME);
  }

  /// A dim frame whose first pixels have these levels, as HDR10.
  static Image patches(const std::vector<double>& nits) {
    Image image({256, 17}, grey(pq_encode(20)));
    for (uint32_t x = 0; x < nits.size(); ++x) image.at(x, 0) = grey(pq_encode(nits[x]));
    return image;
  }

  static double shown_nits(uint32_t x) { return pq_decode(shown().at(x, 0).g); }
  static void configure(const std::string& text) {
    write_file(config_folder() / "config.toml", "version = 1\n" + text);
  }

  const Image sweep = color_sweep();
};

TEST_F(Feature, AnHdrGameIsToneMappedByItsMetadataFromTheFirstFrame) {
  play_hdr();
  start("tonemap.operator=bt2390;display.black_nits=0;display.full_frame_nits=1000;output.dither=false");
  Window& made = open(kHdr10);
  made.set_metadata(4000);
  made.show(patches({100, 1000, 2000}));
  // The design's reference values for 4000 to 1000 nits; one 10-bit code is 1%.
  EXPECT_NEAR(shown_nits(0), 100, 1);
  EXPECT_NEAR(shown_nits(1), 814.61, 8);
  EXPECT_NEAR(shown_nits(2), 974.94, 10);
  EXPECT_EQ(display.frames[0].metadata->maxLuminance, 1000);
}

TEST_F(Feature, OneInAGamesScrgbIsEightyNits) {
  play_hdr();
  open(kScrgb).show(Image(sweep.size, grey(1)));
  EXPECT_NEAR(shown_nits(9), 80, 0.8);
}

TEST_F(Feature, HdrIsOfferedOnAnSdrSurfaceOnRequestAndMappedDown) {
  play_hdr();
  options.instance_extensions.push_back(VK_KHR_GET_SURFACE_CAPABILITIES_2_EXTENSION_NAME);
  display.formats = {kSdr};
  display.has_metadata = false;
  for (const Validation place : {Validation::beneath, Validation::above}) {
    validation = place;
    start("tonemap.offer_hdr=true");
    Window& made = open(kHdr10);
    const VkPhysicalDeviceSurfaceInfo2KHR info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, nullptr,
                                               made.info.surface};
    std::vector<VkSurfaceFormat2KHR> formats(9, {VK_STRUCTURE_TYPE_SURFACE_FORMAT_2_KHR});
    uint32_t count = 2;
    EXPECT_EQ(vkGetPhysicalDeviceSurfaceFormats2KHR(game->gpu().physical, &info, &count, formats.data()),
              VK_INCOMPLETE);
    EXPECT_EQ(formats[1].surfaceFormat.colorSpace, kHdr10.colorSpace);

    made.set_metadata(1000);
    made.show(patches({0, 100, 400, 1000}));
    ASSERT_EQ(display.frames.back().format.format, kSdr.format);
    const Image result = shown();
    EXPECT_EQ(result.at(0, 0).g, 0);
    for (uint32_t x = 1; x < 4; ++x) EXPECT_GT(result.at(x, 0).g, result.at(x - 1, 0).g + 2 / 255.0) << x;
    EXPECT_NEAR(result.at(9, 0).g, std::pow(20.0 / 203, 1 / 2.2), 0.03);
  }
}

TEST_F(Feature, AnSdrGameThatWasOfferedHdrIsToldToTurnItOn) {
  display.formats = {kSdr};
  start("tonemap.offer_hdr=true");
  open();
  EXPECT_PRED2(contains, logged(), "Turn on HDR in the game");
}

TEST_F(Feature, SimulationShowsAPreviewOnAnSdrSurface) {
  display.formats = {kSdr};
  start(kPlain + std::string(";output.simulate=true;display.peak_nits=812"));
  open().show(sweep);
  EXPECT_LT(
      largest_difference(
          shown(), map_pixels(sweep, [](const Rgb& signal) { return signal * std::pow(0.25, 1 / 2.2); })),
      0.6 / 255);
  EXPECT_PRED2(contains, logged(), "simulating an HDR display: peak 812 nits");
}

TEST_F(Feature, TheChosenFrameIsCapturedEvenWhenItIsTheLast) {
  start(kPlain + std::string(";capture.frame=3;capture.folder=~/shots"));
  Window& made = open();
  made.show(Image(sweep.size));
  made.create();
  made.show(Image(sweep.size));
  made.show(sweep);
  stop();
  EXPECT_EQ(largest_difference(read_png(scratch_folder() / "shots/test_layer-3-before.png").signal, sweep),
            0);
  EXPECT_LT(largest_difference(read_png(scratch_folder() / "shots/test_layer-3-after.png").signal,
                               exact_hdr10(sweep)) *
                1023,
            0.2);
  EXPECT_TRUE(std::filesystem::exists(scratch_folder() / "shots/test_layer-3-nits.png"));
}

TEST_F(Feature, ASavedNumberChangesTheFramesAndCompilesNothing) {
  Window& made = open();
  made.show(sweep);
  const int compiled = call_count("CreateComputePipelines");
  configure("display.white_nits = 100\n");
  EXPECT_TRUE(show_until(made, sweep,
                         [&] { return largest_difference(shown(), exact_hdr10(sweep, 100)) * 1023 < 0.6; }));
  EXPECT_EQ(call_count("CreateComputePipelines"), compiled);
  EXPECT_EQ(display.swapchains.size(), 1);
}

TEST_F(Feature, ASavedMethodIsCompiledOffThePresentingThread) {
  configure("expand.method = \"none\"\n");
  start("");
  Window& made = open();
  const int compiled = own_call_count("CreateComputePipelines");
  configure("expand.method = \"curve\"\n");
  EXPECT_TRUE(show_until(made, sweep, [&] { return shown_nits(255) > 500; }));
  EXPECT_EQ(own_call_count("CreateComputePipelines"), compiled);
}

TEST_F(Feature, SwitchingOnAsksTheGameForANewSwapchainAndSwitchingOffDoesNot) {
  configure("enabled = false\n");
  start("expand.method=curve;expand.deband=false;output.dither=false");
  Window& made = open();
  configure("enabled = true\n");
  EXPECT_TRUE(show_until(made, sweep,
                         [&] { return display.swapchains.size() == 2 && display.frames.back().metadata; }));
  EXPECT_GT(shown_nits(255), 500);
  configure("enabled = false\n");
  EXPECT_TRUE(show_until(made, sweep, [&] { return code_error(sweep) < 0.6; }));
  EXPECT_EQ(display.swapchains.size(), 2);
}

TEST_F(Feature, TheNoticeComesAndGoes) {
  start("expand.method=curve;output.dither=false");
  Window& made = window();
  made.info.imageExtent = {320, 100};
  ASSERT_EQ(made.create(), VK_SUCCESS);
  const Image flat({320, 100}, grey(0.4));
  const auto is_plain = [&] { return display.frames.back().texels == display.frames.front().texels; };
  EXPECT_TRUE(show_until(made, flat, [&] { return !is_plain(); }));
  EXPECT_TRUE(show_until(made, flat, is_plain));
}

}  // namespace
}  // namespace hdrlift::test
