// A game on X11. Xvfb stands in for gamescope's X server, with the properties that gamescope and Wine set.
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <xcb/xcb.h>

#include <bit>
#include <csignal>

#include "core/base/text.hpp"
#include "tests/display/fixtures.hpp"
#include "tests/harness/layer_fixture.hpp"
#include "tests/support/process.hpp"
// clang-format off
#include <vulkan/vulkan_xcb.h>
// clang-format on

namespace hdrlift::test {
namespace {

/// An X server of the test's own, and a game's connection to it. It sets DISPLAY.
class XServer {
 public:
  XServer() {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) throw Error("no pipe");
    const FileDescriptor reader(ends[0]);
    FileDescriptor writer(ends[1]);
    const std::string descriptor = std::to_string(writer.get());
    process_ = fork();
    if (process_ < 0) throw Error("cannot fork");
    if (process_ == 0) {
      prctl(PR_SET_PDEATHSIG, SIGTERM);
      execlp("Xvfb", "Xvfb", "-displayfd", descriptor.c_str(), "-nolisten", "tcp", "-extension", "GLX",
             "-screen", "0", "320x64x24", nullptr);
      _exit(127);
    }
    writer = FileDescriptor();
    std::string name = ":";
    for (char digit = 0; read(reader.get(), &digit, 1) == 1 && digit != '\n';) name += digit;
    if (name.size() == 1) throw Error("Xvfb did not start");
    setenv("DISPLAY", name.c_str(), 1);
    connection = xcb_connect(name.c_str(), nullptr);
    root = xcb_setup_roots_iterator(xcb_get_setup(connection)).data->root;
  }
  XServer(const XServer&) = delete;
  ~XServer() {
    xcb_disconnect(connection);
    kill(process_, SIGTERM);
    waitpid(process_, nullptr, 0);
  }

  uint32_t make_window(uint32_t parent, uint16_t side, uint32_t override_redirect = 0) const {
    const uint32_t window = xcb_generate_id(connection);
    finish(xcb_create_window_checked(connection, 0, window, parent, 0, 0, side, side, 0,
                                     XCB_WINDOW_CLASS_INPUT_OUTPUT, 0, XCB_CW_OVERRIDE_REDIRECT,
                                     &override_redirect));
    return window;
  }

  void set(uint32_t window, std::string_view property, uint32_t value) const {
    xcb_intern_atom_reply_t* atom = xcb_intern_atom_reply(
        connection, xcb_intern_atom(connection, 0, static_cast<uint16_t>(property.size()), property.data()),
        nullptr);
    finish(xcb_change_property_checked(connection, XCB_PROP_MODE_REPLACE, window, atom->atom,
                                       XCB_ATOM_CARDINAL, 32, 1, &value));
    std::free(atom);
  }

  void finish(xcb_void_cookie_t request) const { EXPECT_EQ(xcb_request_check(connection, request), nullptr); }

  xcb_connection_t* connection = nullptr;
  uint32_t root = 0;

 private:
  pid_t process_ = 0;
};

class OnX11 : public LayerFixture {
 protected:
  void SetUp() override {
    LayerFixture::SetUp();
    server.emplace();
    id = server->make_window(server->root, 32);
    options.instance_extensions.push_back(VK_KHR_XCB_SURFACE_EXTENSION_NAME);
  }

  void open_window(const std::string& settings = kPlain) {
    start(settings);
    const VkXcbSurfaceCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR,
                                         .connection = server->connection,
                                         .window = id};
    VkSurfaceKHR surface{};
    vk::check(vkCreateXcbSurfaceKHR(game->instance(), &info, nullptr, &surface), "vkCreateXcbSurfaceKHR");
    vk::check(window(surface).create(), "vkCreateSwapchainKHR");
    windows.back().show(picture);
  }

  bool is_hdr() const { return display.frames.back().format.colorSpace == kHdr10.colorSpace; }
  bool comes(const std::function<bool()>& done) { return show_until(windows.back(), picture, done); }
  bool has_white(double nits) const {
    return largest_difference(shown(), exact_hdr10(picture, nits)) * 1023 < 0.6;
  }

  const Image picture = color_sweep();
  std::optional<XServer> server;
  uint32_t id = 0;
};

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
