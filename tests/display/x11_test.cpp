// A game on X11. Xvfb stands in for gamescope's X server, with the properties that gamescope and Wine set.
#include <bit>

#include "core/base/text.hpp"
#include "tests/display/fixtures.hpp"
#include "tests/display/on_x11.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

TEST_F(OnX11, TheXWaylandMessageFitsTheRouteThatWasTaken) {
  display.formats = {kSdr};
  setenv("XDG_SESSION_TYPE", "wayland", 1);
  open_window();
  EXPECT_PRED2(contains, logged(), "on XWayland, which has no HDR. Start the game with `hdrlift run`");
  for (const auto& [route, advice] : {std::pair("wayland", "Add --gamescope"),
                                      {"gamescope", "opened outside it"},
                                      {"untouched", "--dry-run says why"}}) {
    setenv("HDRLIFT_ROUTE", route, 1);
    open_window();
    const std::string log = logged();
    EXPECT_PRED2(contains, log, advice);
    EXPECT_FALSE(contains(log, "hdrlift run")) << log;
  }
}

class InGamescope : public OnX11 {
 protected:
  void SetUp() override {
    OnX11::SetUp();
    setenv("GAMESCOPE_WAYLAND_DISPLAY", "mock", 1);
    server->set(server->root, "GAMESCOPE_XWAYLAND_SERVER_ID", 0);
    server->set(server->root, "GAMESCOPE_HDR_OUTPUT_FEEDBACK", 1);
  }

  void set_white(float nits) const {
    server->set(server->root, "GAMESCOPE_SDR_ON_HDR_CONTENT_BRIGHTNESS", std::bit_cast<uint32_t>(nits));
  }
};

TEST_F(InGamescope, AWindowIsSdrForAsLongAsWineDrawsItOffScreen) {
  server->set(id, "_WINE_ALLOW_FLIP", 0);
  open_window();
  EXPECT_FALSE(is_hdr());
  EXPECT_PRED2(contains, logged(), "Wine copies this window");
  server->set(id, "_WINE_ALLOW_FLIP", 1);
  EXPECT_TRUE(comes([&] { return is_hdr(); }));
  server->set(id, "_WINE_ALLOW_FLIP", 0);
  EXPECT_TRUE(comes([&] { return !is_hdr(); }));
  EXPECT_EQ(largest_difference(shown(), picture), 0);
}

TEST_F(InGamescope, AWindowParkedUnderWinesDummyIsSdr) {
  const uint32_t dummy = server->make_window(server->root, 1, 1);
  open_window();
  EXPECT_TRUE(is_hdr());
  server->finish(xcb_reparent_window_checked(server->connection, id, dummy, 0, 0));
  EXPECT_TRUE(comes([&] { return !is_hdr(); }));

  server->set(dummy, "WM_CLASS", 1);
  open_window();
  EXPECT_TRUE(is_hdr()) << "a window with a class is the game's own, which Wine has yet to size";
}

TEST_F(InGamescope, WhiteFollowsSteamsSlider) {
  set_white(300);
  open_window();
  EXPECT_TRUE(has_white(300));
  set_white(120);
  EXPECT_TRUE(comes([&] { return has_white(120); }));
  set_white(0);
  EXPECT_TRUE(comes([&] { return has_white(203); }));
  EXPECT_EQ(display.swapchains.size(), 1);
}

TEST_F(InGamescope, TheDesktopAroundItOutweighsItsOwnWhite) {
  set_white(300);
  setenv("HDRLIFT_HOST_DISPLAY", "reference=406;peak=1000", 1);
  open_window();
  EXPECT_TRUE(has_white(203));
  EXPECT_EQ(display.frames.back().metadata.value().maxLuminance, 500);
}

TEST_F(InGamescope, TheReasonIsGamescopesAndNotThatOfX11) {
  display.formats = {kSdr};
  open_window();
  EXPECT_PRED2(contains, logged(), "staying in SDR: gamescope's Vulkan layer is not loaded");
  server->set(server->root, "GAMESCOPE_HDR_OUTPUT_FEEDBACK", 0);
  open_window();
  EXPECT_PRED2(contains, logged(), "staying in SDR: gamescope's HDR output is off");
}

}  // namespace
}  // namespace hdrlift::test
