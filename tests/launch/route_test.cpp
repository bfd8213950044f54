#include "tools/launch/route.hpp"

#include <gtest/gtest.h>

#include "core/base/text.hpp"
#include "tests/launch/stand_ins.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

const GameTraits kWaylandGame{.kind = GameTraits::Kind::native, .wayland = GameTraits::Wayland::when_asked};
const GameTraits kX11Game{.kind = GameTraits::Kind::native, .evidence = "it is written for X11"};

Surroundings hdr_desktop(const Gamescope& gamescope = {"/bin/gamescope"}) {
  return {.has_hdr = true, .find_gamescope = [=] { return gamescope; }};
}

/// The route, with a + when it starts gamescope and a ! when the user is told.
std::string route(const LaunchSettings& wishes, const GameTraits& game, const Surroundings& around) {
  const Route chosen = choose_route(wishes, game, around);
  return strf("{}{}{}", chosen.name(), chosen.gamescope.empty() ? "" : "+", chosen.needs_saying ? "!" : "");
}

TEST(Route, IsWaylandThenGamescopeThenUntouchedWithAdvice) {
  EXPECT_EQ(route({}, kWaylandGame, hdr_desktop()), "wayland");
  EXPECT_EQ(route({}, kX11Game, hdr_desktop()), "gamescope+");
  EXPECT_EQ(route({}, {}, hdr_desktop()), "gamescope+");
  const Surroundings without = hdr_desktop({.obstacle = "Install gamescope."});
  EXPECT_EQ(route({}, kX11Game, without), "untouched!");
  EXPECT_TRUE(
      choose_route({}, kX11Game, without).reason.ends_with("X11 it stays in SDR. Install gamescope."));
}

TEST(Route, LeavesAGameAloneWhereNoRouteWouldHelp) {
  EXPECT_EQ(route({}, kWaylandGame, {}), "untouched");
  EXPECT_EQ(route({}, kWaylandGame, {.has_hdr_on_demand = true}), "wayland");
  EXPECT_EQ(route({}, kWaylandGame, {.has_hdr = true, .not_wanted = "it is off"}), "untouched");
  EXPECT_EQ(route({}, {.kind = GameTraits::Kind::launcher}, hdr_desktop()), "untouched!");
  EXPECT_EQ(route({}, {.opengl_only = true}, hdr_desktop()), "untouched!");
  EXPECT_EQ(route({.zink = true}, {.opengl_only = true}, hdr_desktop()), "gamescope+");
}

TEST(Route, FollowsWishes) {
  EXPECT_EQ(route({.wayland = When::always}, kX11Game, {}), "wayland");
  EXPECT_EQ(route({.wayland = When::never}, kWaylandGame, hdr_desktop()), "untouched");
  EXPECT_EQ(route({.gamescope = When::never}, kX11Game, hdr_desktop()), "untouched");
  EXPECT_EQ(route({.gamescope = When::never}, kWaylandGame, hdr_desktop()), "wayland");
  EXPECT_EQ(route({.gamescope = When::always}, kWaylandGame, hdr_desktop()), "gamescope+");
  EXPECT_EQ(route({.gamescope = When::always}, kX11Game, hdr_desktop({"/bin/gamescope", "No HDR."})),
            "gamescope+!");
  EXPECT_EQ(route({.gamescope = When::always}, kX11Game, hdr_desktop({})), "untouched!");
}

TEST(Route, NeverStartsGamescopeInsideOrAroundAnother) {
  Surroundings inside = hdr_desktop();
  inside.in_gamescope = true;
  EXPECT_EQ(route({.gamescope = When::always}, kX11Game, inside), "gamescope");
  EXPECT_EQ(route({.gamescope = When::always}, {.kind = GameTraits::Kind::gamescope}, hdr_desktop()),
            "gamescope");
}

/// The numbers are those of color-management-v1, as wayland-info lists them for each compositor.
class NestedGamescope : public testing::Test {
 protected:
  static constexpr uint32_t kSrgbCurve = 9;

  void SetUp() override {
    setenv("PATH", (scratch_folder() / "bin:/usr/bin:/bin").c_str(), 1);
    setenv("XDG_DATA_DIRS", scratch_folder().c_str(), 1);
    kwin_.monitors = {{.hdr = false, .connector = "eDP-1"}, {.hdr = true, .connector = "DP-1"}};
    kwin_.modes = {{"eDP-1", 1920, 1080, 60000}, {"DP-1", 3440, 1440, 164899}};
    kwin_.color = {.features = {1, 2, 4, 5, 6, 7}, .transfers = {1, 2, 5, 11}, .primaries = {1, 6}};
  }

  static void install(const char* version) {
    make_script("bin/gamescope",
                strf("#!/bin/sh\necho '[gamescope] console: gamescope version {} (gcc 14)' >&2\n", version));
  }

  Desktop kwin_{.wayland = true, .color_management = true};
};

TEST_F(NestedGamescope, NeedsARecentVersionWhereTheHostHasNoSrgbCurve) {
  install_gamescope_layer();
  install("3.16.24-20-ga563226+");
  EXPECT_PRED2(contains, find_gamescope(kwin_).obstacle, "Install gamescope 3.16.25 or later");
  Desktop earlier = kwin_;
  earlier.color.transfers.insert(kSrgbCurve);
  EXPECT_EQ(find_gamescope(earlier).obstacle, "");
  Desktop with_frog = kwin_;
  with_frog.globals["frog_color_management_factory_v1"] = 1;
  EXPECT_EQ(find_gamescope(with_frog).obstacle, "");
  install("3.17.0");
  EXPECT_EQ(find_gamescope(kwin_).obstacle, "");
}

TEST_F(NestedGamescope, IsNotRecommendedOnMutter) {
  Desktop mutter = kwin_;
  mutter.color = {
      .features = {1, 2, 3, 4}, .transfers = {1, 2, 3, 5, kSrgbCurve, 11}, .primaries = {1, 4, 6}};
  EXPECT_PRED2(contains, find_gamescope(mutter).obstacle, "gamescope has no HDR on this compositor");
}

TEST_F(NestedGamescope, NeedsItsVulkanLayer) {
  install("3.16.25");
  EXPECT_PRED2(contains, find_gamescope(kwin_).obstacle, "Install gamescope's Vulkan layer");
}

TEST_F(NestedGamescope, GetsTheSizeAndRateOfTheHdrMonitor) {
  EXPECT_EQ(join(gamescope_command("gamescope", kwin_, " -r  60"), " "),
            "gamescope --backend wayland --hdr-enabled -f -W 3440 -H 1440 -r 165 -r 60 --");
}

}  // namespace
}  // namespace hdrlift::test
