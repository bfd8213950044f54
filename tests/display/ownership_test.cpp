// Who describes a window's colours. The mock compositor ends a client that makes a second colour surface.
#include "layer/swapchain/ownership.hpp"

#include "core/control/client.hpp"
#include "layer/swapchain/reasons.hpp"
#include "tests/display/live_display.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

constexpr VkSurfaceFormatKHR kSrgb10{VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR};
constexpr VkSurfaceFormatKHR kSrgbFloat{VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR};
constexpr VkSurfaceFormatKHR kRaw8{kSdr.format, VK_COLOR_SPACE_PASS_THROUGH_EXT};
constexpr VkSurfaceFormatKHR kRaw10{kSrgb10.format, VK_COLOR_SPACE_PASS_THROUGH_EXT};
constexpr VkSurfaceFormatKHR kRawFloat{kSrgbFloat.format, VK_COLOR_SPACE_PASS_THROUGH_EXT};
constexpr const char* kColorSurface = "wp_color_management_surface_v1";

/// A driver that lists only sRGB, as Mesa did before 25.1.
class PlainDriver : public LiveDisplay {
 protected:
  void SetUp() override {
    LiveDisplay::SetUp();
    display.formats = {kSdr, kSrgb10, kSrgbFloat};
  }
};

TEST(Reasons, BeneathGamescopesLayerTheOrderIsBlamedAndNotTheCompositor) {
  const std::string reason = layer::why_no_hdr(
      {.platform = layer::Platform::wayland, .gamescope = layer::Gamescope::layer_above}, std::nullopt);
  EXPECT_PRED2(contains, reason, "gamescope's Vulkan layer comes before hdrlift");
}

TEST_F(PlainDriver, TheLayerDescribesHdr10Itself) {
  connect({{.peak = 800, .full_frame = 300}}, {}, kPlain);
  show_as(kSdr);
  EXPECT_EQ(display.frames.back().format.format, kSrgb10.format);
  EXPECT_LT(largest_difference(shown(), exact_hdr10(picture)) * 1023, 0.6);
  // The protocol's numbers for ST 2084 and BT.2020.
  EXPECT_EQ(compositor->description().at("set_tf_named"), std::vector{11});
  EXPECT_EQ(compositor->description().at("set_primaries_named"), std::vector{6});
  EXPECT_EQ(compositor->description().at("set_mastering_luminance"), (std::vector{100, 800}));
  EXPECT_EQ(running_games().at(0).status.windows.at(0).output_format, "A2B10G10R10_UNORM_PACK32, HDR10");
}

TEST_F(PlainDriver, TheDescriptionFollowsTheMonitorAndIsSentOnlyWhenItChanges) {
  play({MockMonitor{}});
  compositor->change_monitor(0, {.reference = 406});
  frames_until([&] { return compositor->description().at("set_mastering_luminance").at(1) == 400; });
  int frames = 0;
  frames_until([&] { return ++frames == 5; });
  EXPECT_LE(brightest(), 400 * 1.005);
  EXPECT_EQ(compositor->count("wp_color_management_surface_v1.set_image_description"), 2);
}

TEST_F(PlainDriver, TheColourSurfaceGoesWithTheSwapchainThatNeedsIt) {
  play({MockMonitor{}});
  show_as(kSdr);
  EXPECT_FALSE(compositor->description().empty()) << "destroying the old swapchain leaves the new one's";
  compositor->change_monitor(0, sdr_monitor());
  frames_until([&] { return brightest() < 204; });
  show_as(kSdr);
  expect_left_alone("this monitor is in SDR mode");

  compositor->change_monitor(0, {});
  frames_until([&] { return !compositor->description().empty(); });
  windows.back().destroy();
  wayland->commit();
  EXPECT_EQ(compositor->live_objects(kColorSurface), 0);
}

TEST_F(PlainDriver, AGameThatHoldsTheColourSurfaceIsLeftAlone) {
  connect({MockMonitor{}});
  wayland->take_color_surface();
  show_as(kSdr);
  expect_left_alone("describes its colours to the compositor itself");
  wayland->drop_color_surface();
  show_as(kSdr);
  EXPECT_FALSE(compositor->description().empty());
}

TEST_F(PlainDriver, ATenBitGameThatKnowsNothingOfColourIsExpanded) {
  play({MockMonitor{}}, kSrgb10);
  EXPECT_FALSE(compositor->description().empty());
  EXPECT_GT(brightest(), 1.2 * 203);
  EXPECT_LT(brightest(), 800);
}

TEST_F(PlainDriver, ARefusedMasteringDisplayIsLeftOut) {
  connect({MockMonitor{}}, {.refused_request = "set_mastering_luminance"});
  show_as(kSdr);
  EXPECT_EQ(compositor->description().size(), 2) << "the curve and the primaries";
}

TEST_F(PlainDriver, WhenTheCompositorRefusesHdr10TheGameGetsItsOwnSwapchain) {
  connect({MockMonitor{}}, {.refused_request = "set_tf_named"});
  show_as(kSdr);
  expect_left_alone("did not accept HDR10");
}

TEST_F(PlainDriver, ACompositorThatCannotBeToldOfHdr10IsNotAsked) {
  connect({MockMonitor{}}, {.parametric = false});
  show_as(kSdr);
  expect_left_alone("the compositor does not take HDR10");
}

TEST_F(PlainDriver, EightBitsAreNotEnoughForPq) {
  display.formats = {kSdr};
  play({MockMonitor{}});
  expect_left_alone("nor one of 10 bits or more");
}

/// The game does what GE-Proton 11's Wayland driver does: it binds the colour manager at the start, and for
/// an HDR swapchain makes the colour surface on another thread, so either before or after the swapchain.
class GeProton : public LiveDisplay {
 protected:
  void connect_with(const char* engine, std::vector<VkSurfaceFormatKHR> formats,
                    const MockTraits& traits = {}, const std::string& settings = kCurve) {
    options.engine = engine;
    display.formats = std::move(formats);
    connect({{.full_frame = 800}}, traits, settings);
    wayland->bind_color_manager();
  }
};

TEST_F(GeProton, WithoutPassThroughItsHdrFramesAreNotTakenForSdr) {
  connect_with("DXVK", {kSdr, kSrgb10, kSrgbFloat, kHdr10, kScrgb});
  for (const VkSurfaceFormatKHR format : {kSrgb10, kSrgbFloat}) {
    show_as(format);
    wayland->take_color_surface();
    expect_left_alone("leaving this window as it is: with this driver, frames of over 8 bits");
    wayland->drop_color_surface();
  }
  show_as(kSdr);
  expect_peak(800);
}

TEST_F(GeProton, TheLayersColourSurfaceIsGoneBeforeWineMakesItsOwn) {
  connect_with("vkd3d", {kSdr, kSrgb10});
  show_as(kSdr);
  EXPECT_FALSE(compositor->description().empty());
  windows.back().destroy();
  wayland->take_color_surface();
  show_as(kSrgb10);
  expect_left_alone("may already be HDR");
}

TEST_F(GeProton, WithPassThroughListedTenBitsOfSrgbAreSdr) {
  connect_with("DXVK", {kSdr, kSrgb10, kRaw10, kHdr10});
  show_as(kSrgb10);
  expect_peak(800);
}

TEST_F(GeProton, ItsHdr10IsToneMappedAndKeepsItsDescription) {
  connect_with("DXVK", {kSdr, kRaw10, kHdr10}, {}, "output.notice=false;output.dither=false");
  show_as(kHdr10);
  const Image as_hdr10 = shown();
  windows.back().destroy();
  wayland->take_color_surface();
  show_as(kRaw10);
  EXPECT_EQ(display.frames.back().format.colorSpace, kRaw10.colorSpace);
  EXPECT_NEAR(brightest(), 800, 8) << "from 10000";
  EXPECT_EQ(largest_difference(shown(), as_hdr10), 0);
}

TEST_F(GeProton, ItsScrgbKeepsEightyNitsForOne) {
  connect_with("vkd3d", {kSdr, kRawFloat, kHdr10, kScrgb});
  wayland->take_color_surface();
  show_as(kRawFloat);
  Image levels(picture.size, grey(1));
  levels.at(0, 0) = grey(4000.0 / 80);
  windows.back().show(levels);
  EXPECT_EQ(display.frames.back().format.colorSpace, kRawFloat.colorSpace);
  EXPECT_NEAR(shown().at(128, 8).g, 1, 0.005);
  EXPECT_GT(shown().at(0, 0).g * 80, 600);
  EXPECT_LE(shown().at(0, 0).g * 80, 801);
}

TEST_F(GeProton, OnKwinItsHdrFollowsTheWindowsLevels) {
  write_file(config_folder().parent_path() / "kwinrc", "[Windows_HDR]\nMaxLuminance=500\n");
  connect_with("DXVK", {kSdr, kRaw10}, {.own_global = "org_kde_plasma_shell"});
  show_as(kRaw10);
  EXPECT_NEAR(brightest(), 500, 5);
  write_file(config_folder().parent_path() / "kwinrc", "[Windows_HDR]\nMaxLuminance=700\n");
  frames_until([&] { return std::abs(brightest() - 700) < 7; });
}

TEST_F(GeProton, ItsHdrCannotShowAPreview) {
  connect_with("DXVK", {kSdr, kRaw10}, {}, "output.simulate=true");
  show_as(kRaw10);
  expect_left_alone("cannot show a preview");
}

layer::Situation on_a_plain_driver(VkSurfaceFormatKHR asked) {
  return {.asked = asked,
          .offers = {{kSdr}, {kSrgb10}},
          .has_color_management = true,
          .compositor_takes_hdr10 = true,
          .color_users = ColorUsers{}};
}

TEST(Ownership, AnyLibrarysColourSurfaceOrAnyDoubtKeepsTheLayerFromMakingOne) {
  layer::Situation situation = on_a_plain_driver(kSdr);
  situation.color_users->libraries.manager = true;
  EXPECT_TRUE(layer_may_describe(situation)) << "SDL 3 binds the manager only for feedback";
  situation.color_users->libraries.surface = true;
  EXPECT_FALSE(layer_may_describe(situation));
  situation.color_users.reset();
  EXPECT_FALSE(layer_may_describe(situation));
  situation.asked = kSrgb10;
  EXPECT_PRED2(contains, find_ownership(situation).obstacle, "may already be HDR");
}

TEST(Ownership, AVulkanGameThatMayTurnItsHdrOnUnderGeProtonIsLeftAlone) {
  layer::Situation situation = on_a_plain_driver(kSdr);
  situation.is_wine = situation.game_knows_hdr = true;
  EXPECT_EQ(find_ownership(situation).obstacle, "") << "a Wine that knows nothing of colour";
  situation.color_users->game.manager = true;
  EXPECT_PRED2(contains, find_ownership(situation).obstacle, "HDR of its own");
  situation.engine = layer::Engine::direct3d;
  EXPECT_EQ(find_ownership(situation).obstacle, "");
  situation.engine = layer::Engine::other;
  situation.game_knows_hdr = false;
  EXPECT_EQ(find_ownership(situation).obstacle, "");
}

using Godot = LiveDisplay;

TEST_F(Godot, KeepsTheSurfaceThatItDescribesAndIsToldTheWayToHdr) {
  options.engine = "Godot Engine";
  display.formats.push_back(kRaw8);
  connect({MockMonitor{}});
  wayland->take_color_surface();
  show_as(kRaw8);
  expect_left_alone("--display-driver x11");
}

TEST_F(Godot, IsLeftAloneAlsoWhereTheDriverHasHdrButNoPassThrough) {
  options.engine = "Godot Engine";
  connect({MockMonitor{}});
  wayland->take_color_surface();
  show_as(kSdr);
  expect_left_alone("describes its colours to the compositor itself");
}

}  // namespace
}  // namespace hdrlift::test
