// The real layer, with key events from a stand-in compositor. scripts/test-hotkeys uses real ones.
#include <linux/input-event-codes.h>

#include <cmath>

#include "core/settings/shortcut.hpp"
#include "tests/display/live_display.hpp"
#include "tests/hotkeys/support.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
// clang-format off
#include <vulkan/vulkan_wayland.h>
// clang-format on

namespace hdrlift::test {
namespace {

constexpr uint32_t kCtrlAlt = modifier::kCtrl | modifier::kAlt;

class WaylandKeys : public LiveDisplay {
 protected:
  void begin(const std::string& settings = "", const MockMonitor& monitor = {}) {
    connect({monitor}, {.seat = true}, strf("{};{}", kCurve, settings));
    plug("us");
    show_as(format);
  }

  void plug(const char* layouts) {
    char* text = xkb_keymap_get_as_string(keymap_of(layouts).get(), XKB_KEYMAP_FORMAT_TEXT_V1);
    compositor->plug_keyboard(text);
    std::free(text);
  }

  void await_keyboards(int count) {
    frames_until([&] { return compositor->live_objects("wl_keyboard") == count; });
    // A frame takes in the keymap. The session's thread has read it by the time it answers twice.
    frames_until([&, left = 3]() mutable { return !live_settings().origins.empty() && --left == 0; });
  }

  void expect_view(uint32_t key, View view) {
    compositor->type(kCtrlAlt, key);
    frames_until([&] { return live_settings().settings.output.view == view; });
  }

  void expect_strength(uint32_t modifiers, uint32_t key, double strength) {
    compositor->type(modifiers, key);
    frames_until([&] { return has_strength(strength); });
  }

  VkSurfaceFormatKHR format = kSdr;
};

TEST_F(WaylandKeys, OffGivesTheSdrPictureAndOnWorksEvenInANewSwapchain) {
  begin();
  await_keyboards(1);
  const double lifted = brightest();
  EXPECT_GT(lifted, 300);
  compositor->type(kCtrlAlt, KEY_7);
  frames_until([&] { return code_error(picture) < 0.6; });
  show_as(kSdr);
  EXPECT_EQ(claimed_peak(), 0);
  await_keyboards(1);
  compositor->type(kCtrlAlt, KEY_7);
  frames_until([&] { return claimed_peak() > 0 && brightest() == lifted; });
}

TEST_F(WaylandKeys, ANoticeComesInTheCornerAndGoesAlsoWhenOff) {
  const Image black({320, 128});
  connect({{}}, {.seat = true});
  plug("us");
  Window& window = windows.back();
  window.info.imageExtent = {320, 128};
  vk::check(window.create(), "vkCreateSwapchainKHR");
  const auto has_words = [&] { return largest_difference(shown(), black) > 0.4; };
  ASSERT_TRUE(show_until(window, black, [&] { return compositor->live_objects("wl_keyboard") == 1; }));
  EXPECT_FALSE(has_words());
  for (const uint32_t key : {KEY_PAGEUP, KEY_7}) {
    compositor->type(kCtrlAlt, key);
    EXPECT_TRUE(show_until(window, black, has_words));
    EXPECT_EQ(shown().at(300, 100).g, 0);
    EXPECT_TRUE(show_until(window, black, [&] { return !has_words(); }));
  }
}

TEST_F(WaylandKeys, ViewsGoRoundAndBeforeAndAfterToggles) {
  begin("output.view=scene");
  await_keyboards(1);
  expect_view(KEY_9, View::trust);
  expect_view(KEY_9, View::picture);
  expect_view(KEY_8, View::split);
  expect_view(KEY_8, View::picture);
}

TEST_F(WaylandKeys, AnHdrGameHasNoStrengthAndNoViewsOfTheExpansion) {
  format = kHdr10;
  begin("output.view=clip");
  await_keyboards(1);
  compositor->type(kCtrlAlt, KEY_PAGEUP);
  expect_view(KEY_9, View::picture);
  EXPECT_FALSE(live_settings().settings.expand.strength);
}

TEST_F(WaylandKeys, StrengthStepsFromThePresetAndStopsAtZero) {
  begin("expand.preset=subtle");
  await_keyboards(1);
  expect_strength(kCtrlAlt, KEY_PAGEUP, 0.6);
  for (int press = 0; press < 5; ++press) compositor->type(kCtrlAlt, KEY_PAGEDOWN);
  frames_until([&] { return code_error(picture) < 0.6; });
  expect_strength(kCtrlAlt, KEY_PAGEUP, 0.2);
  EXPECT_FALSE(contains(logged(), "missed"));
}

TEST_F(WaylandKeys, EachCaptureGetsFilesOfItsOwn) {
  const Path folder = scratch_folder() / "shots";
  begin("capture.folder=" + folder.string());
  await_keyboards(1);
  for (int captures = 1; captures <= 2; ++captures) {
    compositor->type(kCtrlAlt, KEY_0);
    frames_until([&] { return contains(logged(), "captured a frame to " + folder.string()); });
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 4 * captures);
  }
}

TEST_F(WaylandKeys, OnlyTheExactKeysCountAndNoneIsLogged) {
  begin("hotkeys.on_off=off;hotkeys.next_view=Ctrl+Alt+8");
  await_keyboards(1);
  EXPECT_PRED2(contains, logged(), "hotkeys.next_view does nothing, because hotkeys.before_after");
  const Settings before = live_settings().settings;
  compositor->type(kCtrlAlt, KEY_7);
  compositor->type(kCtrlAlt, KEY_A);
  for (const uint32_t modifiers : {0U, modifier::kCtrl, kCtrlAlt | modifier::kShift})
    compositor->type(modifiers, KEY_8);
  frames_until([left = 5]() mutable { return --left == 0; });
  EXPECT_EQ(live_settings().settings, before);
  EXPECT_EQ(logged(), "");
  constexpr uint32_t kCapsAndNumLock = 0b10010;
  expect_strength(kCtrlAlt | kCapsAndNumLock, KEY_PAGEUP, 1.2);
}

TEST_F(WaylandKeys, AKeyIsFoundByItsLabelOrElseByItsUsPlace) {
  begin("hotkeys.stronger=Super+A");
  await_keyboards(1);
  double strength = 1;
  for (const auto& [layouts, key] : {std::pair("fr", KEY_Q), {"ru", KEY_A}, {"ru,fr", KEY_Q}}) {
    plug(layouts);
    await_keyboards(1);
    expect_strength(modifier::kSuper, key, strength = std::round(strength * 10 + 2) / 10);
  }
  // French digits are on the shifted level.
  expect_view(KEY_8, View::split);
  compositor->plug_keyboard("not a keymap");
  await_keyboards(1);
  expect_strength(modifier::kSuper, KEY_A, 1.8);
}

TEST_F(WaylandKeys, TheKeyboardIsHeldOnlyWhileItIsThereAndWanted) {
  begin();
  await_keyboards(1);
  compositor->plug_keyboard("");
  await_keyboards(0);
  plug("us");
  await_keyboards(1);
  RunningGame running = running_games().at(0);
  set_in(running, {"hotkeys.listen=false"});
  await_keyboards(0);
  set_in(running, {"hotkeys.listen=true", "hotkeys.weaker=F6"});
  await_keyboards(1);
  expect_strength(0, KEY_F6, 0.8);
  stop();
  wayland->commit();
  EXPECT_EQ(compositor->live_objects("wl_keyboard") + compositor->live_objects("wl_seat"), 0);
}

TEST_F(WaylandKeys, TwoWindowsCountOnePressOnce) {
  begin();
  const VkWaylandSurfaceCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR,
                                           .display = wayland->display,
                                           .surface = wayland->surface};
  await_keyboards(1);
  Window& first = windows.back();
  VkSurfaceKHR surface{};
  vk::check(vkCreateWaylandSurfaceKHR(game->instance(), &info, nullptr, &surface),
            "vkCreateWaylandSurfaceKHR");
  window(surface);
  show_as(kSdr);
  await_keyboards(2);
  expect_strength(kCtrlAlt, KEY_PAGEUP, 1.2);
  compositor->type(kCtrlAlt, KEY_8);
  EXPECT_TRUE(show_until(first, picture, [] { return live_settings().settings.output.view == View::split; }));
  EXPECT_TRUE(has_strength(1.2));
}

TEST_F(WaylandKeys, AGameThatStaysInSdrIsNotListenedTo) {
  begin("", sdr_monitor());
  frames_until([&, left = 5]() mutable { return !live_settings().origins.empty() && --left == 0; });
  EXPECT_EQ(compositor->count("bind wl_seat"), 0);
}

TEST_F(WaylandKeys, PresentDoesNotWaitForAFrozenCompositor) {
  connect({{}}, {.seat = true});
  plug("us");
  vk::check(windows.back().create(), "vkCreateSwapchainKHR");
  compositor->freeze(true);
  for (int frame = 0; frame < 5; ++frame) EXPECT_EQ(windows.back().show(picture), VK_SUCCESS);
  EXPECT_EQ(compositor->count("bind wl_seat"), 0);
  compositor->freeze(false);
  await_keyboards(1);
  expect_strength(kCtrlAlt, KEY_PAGEUP, 1.2);
}

}  // namespace
}  // namespace hdrlift::test
