// A compositor sends each key to every wl_keyboard of the client that has the focus. So one more, on a
// private queue, gets the game's keys and no others, and the game still gets its own.
#include <wayland-client-protocol.h>

#include <algorithm>
#include <map>

#include "core/display/wayland.hpp"
#include "core/settings/shortcut.hpp"
#include "layer/hotkeys/keyboard.hpp"
#include "layer/hotkeys/keymap.hpp"

namespace hdrlift::layer {
namespace {

struct Seat {
  Seat() = default;
  Seat(const Seat&) = delete;
  ~Seat() {
    drop_keyboard();
    if (proxy && version >= WL_SEAT_RELEASE_SINCE_VERSION) proxy.send(WL_SEAT_RELEASE, {});
  }

  void drop_keyboard() {
    if (keyboard && version >= WL_KEYBOARD_RELEASE_SINCE_VERSION) keyboard.send(WL_KEYBOARD_RELEASE, {});
    keyboard = {};
    modifiers = 0;
  }

  uint32_t version = 0;
  wayland::Proxy proxy, keyboard;
  uint32_t modifiers = 0;
};

class WaylandKeyboard final : public Keyboard {
 public:
  explicit WaylandKeyboard(std::unique_ptr<wayland::Queue> queue)
      : queue_(std::move(queue)), registry_(queue_->registry()) {
    registry_.listen([this](const wayland::Event& event) { on_registry(event); });
  }

  void poll(const std::vector<BoundKey>& bound, KeyboardNews& news) override {
    bound_ = &bound;
    news_ = &news;
    queue_->dispatch();
  }

 private:
  void on_registry(const wayland::Event& event) {
    const uint32_t name = event.arguments[0].u;
    if (event.name == "global_remove") {
      seats_.erase(name);
    } else if (std::string_view(event.arguments[1].s) == wl_seat_interface.name) {
      Seat& seat = seats_[name];
      seat.version = std::min<uint32_t>(event.arguments[2].u, WL_SEAT_RELEASE_SINCE_VERSION);
      seat.proxy = registry_.bind(name, wl_seat_interface, seat.version);
      seat.proxy.listen([this, &seat](const wayland::Event& detail) {
        if (detail.name == "capabilities") on_capabilities(seat, detail.arguments[0].u);
      });
    }
  }

  void on_capabilities(Seat& seat, uint32_t capabilities) {
    // To ask a seat for a keyboard that it lacks is an error that ends the game's connection.
    if (!(capabilities & WL_SEAT_CAPABILITY_KEYBOARD)) return seat.drop_keyboard();
    if (seat.keyboard) return;
    seat.keyboard = seat.proxy.create(WL_SEAT_GET_KEYBOARD, wl_keyboard_interface);
    seat.keyboard.listen([this, &seat](const wayland::Event& event) { on_keyboard(seat, event); });
  }

  // The surface of `enter` is not compared: Wine and toolkits give Vulkan a subsurface, which never has
  // focus.
  void on_keyboard(Seat& seat, const wayland::Event& event) {
    const wl_argument* arguments = event.arguments;
    if (event.name == "keymap") {
      FileDescriptor file(arguments[1].h);
      const size_t size = arguments[0].u == WL_KEYBOARD_KEYMAP_FORMAT_XKB_V1 ? arguments[2].u : 0;
      news_->read_layout = [shared = std::make_shared<FileDescriptor>(std::move(file)), size] {
        return read_keymap(*shared, size);
      };
    } else if (event.name == "modifiers") {
      seat.modifiers = arguments[1].u | arguments[2].u | arguments[3].u;
    } else if (event.name == "leave") {
      seat.modifiers = 0;
    } else if (event.name == "key" && arguments[3].u == WL_KEYBOARD_KEY_STATE_PRESSED) {
      news_->note(*bound_, arguments[2].u + kKeycodeOffset, seat.modifiers, arguments[1].u);
    }
  }

  std::unique_ptr<wayland::Queue> queue_;
  wayland::Proxy registry_;
  std::map<uint32_t, Seat> seats_;
  /// The arguments of `poll`, within which all events are handled.
  const std::vector<BoundKey>* bound_ = nullptr;
  KeyboardNews* news_ = nullptr;
};

}  // namespace

std::unique_ptr<Keyboard> open_wayland_keyboard(wl_display* display) {
  std::unique_ptr<wayland::Queue> queue = wayland::Queue::join(display);
  return queue ? std::make_unique<WaylandKeyboard>(std::move(queue)) : nullptr;
}

}  // namespace hdrlift::layer
