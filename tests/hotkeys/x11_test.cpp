// The real layer on a real X server, whose XTEST extension presses the keys.
#include <linux/input-event-codes.h>
#include <xcb/xtest.h>

#include <set>

#include "core/settings/shortcut.hpp"
#include "tests/display/on_x11.hpp"
#include "tests/hotkeys/support.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

/// As under Wine, Vulkan has a child of the window that gets the keys, and the pointer is over it.
class X11Keys : public OnX11 {
 protected:
  void SetUp() override {
    OnX11::SetUp();
    other = id;
    top = server->make_window(server->root, 32);
    id = server->make_window(top, 32);
    xcb_connection_t* connection = server->connection;
    const uint32_t mask = XCB_EVENT_MASK_KEY_PRESS;
    xcb_change_window_attributes(connection, top, XCB_CW_EVENT_MASK, &mask);
    for (const uint32_t window : {other, top, id}) xcb_map_window(connection, window);
    move_pointer(8);
    focus(top);
  }

  void move_pointer(int16_t place) const {
    server->finish(xcb_warp_pointer_checked(server->connection, 0, server->root, 0, 0, 0, 0, place, place));
  }

  void focus(uint32_t window) const {
    server->finish(xcb_set_input_focus_checked(server->connection, XCB_INPUT_FOCUS_NONE, window, 0));
  }

  /// Each frame's questions are answered before the next, however slow the server is.
  void some_frames() {
    comes([&, left = 8]() mutable {
      server->set(other, "TICK", left);
      return --left == 0;
    });
  }

  void send(uint8_t type, const std::vector<int>& keys) {
    for (const int key : keys) {
      const auto keycode = static_cast<uint8_t>(key + kKeycodeOffset);
      server->finish(xcb_test_fake_input_checked(server->connection, type, keycode, 0, 0, 0, 0, 0));
    }
    some_frames();
  }

  void type(int key) {
    some_frames();
    send(XCB_KEY_PRESS, {KEY_LEFTCTRL, KEY_LEFTALT, key});
    send(XCB_KEY_RELEASE, {key, KEY_LEFTALT, KEY_LEFTCTRL});
  }

  uint32_t top = 0, other = 0;
};

TEST_F(X11Keys, AHeldKeyCountsOnceAndTheGameGetsItToo) {
  open_window();
  type(KEY_PAGEUP);
  EXPECT_TRUE(comes([] { return has_strength(1.2); }));
  std::set<int> heard;
  while (xcb_generic_event_t* event = xcb_poll_for_event(server->connection)) {
    if (event->response_type == XCB_KEY_PRESS)
      heard.insert(reinterpret_cast<xcb_key_press_event_t*>(event)->detail - int{kKeycodeOffset});
    std::free(event);
  }
  EXPECT_EQ(heard, (std::set{KEY_LEFTCTRL, KEY_LEFTALT, KEY_PAGEUP}));
}

TEST_F(X11Keys, KeysForAnotherWindowDoNothingEvenIfHeldUntilTheFocusComes) {
  focus(other);
  open_window();
  type(KEY_7);
  send(XCB_KEY_PRESS, {KEY_LEFTCTRL, KEY_LEFTALT, KEY_8});
  focus(top);
  some_frames();
  send(XCB_KEY_RELEASE, {KEY_8, KEY_LEFTALT, KEY_LEFTCTRL});
  type(KEY_PAGEDOWN);
  EXPECT_TRUE(comes([] { return has_strength(0.8); }));
  EXPECT_EQ(live_settings().settings.output.view, View::picture);
}

TEST_F(X11Keys, WithNoWindowManagerThePointerGivesTheFocus) {
  focus(XCB_INPUT_FOCUS_POINTER_ROOT);
  open_window();
  move_pointer(50);
  type(KEY_PAGEUP);
  move_pointer(8);
  type(KEY_PAGEDOWN);
  EXPECT_TRUE(comes([] { return has_strength(0.8); }));
}

TEST_F(X11Keys, ANewLayoutIsFollowed) {
  open_window("expand.method=none;hotkeys.stronger=Ctrl+Alt+Z");
  type(KEY_Z);
  EXPECT_TRUE(comes([] { return has_strength(1.2); }));
  ASSERT_EQ(run({"setxkbmap", "de"}).status, 0);
  some_frames();
  live_settings();
  type(KEY_Y);
  EXPECT_TRUE(comes([] { return has_strength(1.4); }));
}

TEST_F(X11Keys, PresentDoesNotWaitForAServerThatTheGameHasGrabbed) {
  open_window();
  server->finish(xcb_grab_server_checked(server->connection));
  some_frames();
  server->finish(xcb_ungrab_server_checked(server->connection));
  type(KEY_PAGEUP);
  EXPECT_TRUE(comes([] { return has_strength(1.2); }));
}

}  // namespace
}  // namespace hdrlift::test
