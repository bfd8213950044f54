#pragma once

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <xcb/xcb.h>

#include <csignal>

#include "tests/harness/layer_fixture.hpp"
// clang-format off
#include <vulkan/vulkan_xcb.h>
// clang-format on

namespace hdrlift::test {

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

/// The real layer, between a game on an X11 window and the test display.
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

}  // namespace hdrlift::test
