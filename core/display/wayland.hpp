#pragma once

#include <wayland-util.h>

#include <chrono>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string_view>
#include <utility>

struct wl_display;
struct wl_event_queue;
struct wl_proxy;

/// A Wayland client that is not linked to libwayland. It uses only functions that libwayland 1.11 has.
namespace hdrlift::wayland {

struct Library;

struct Event {
  std::string_view name;
  const wl_argument* arguments;
};

/// Owns one protocol object, or none. It must not outlive its Queue, and is called from the Queue's thread.
class Proxy {
 public:
  using Handler = std::function<void(const Event&)>;
  /// Stands for the new object in the arguments of `create`.
  static constexpr wl_argument kNew{.o = nullptr};

  Proxy() = default;
  Proxy(const Library& library, wl_proxy* proxy, const wl_interface& interface);
  Proxy(Proxy&& other) noexcept { *this = std::move(other); }
  Proxy& operator=(Proxy&& other) noexcept;
  /// Sends the interface's `destroy` request, if it has one.
  ~Proxy();

  explicit operator bool() const { return proxy_ != nullptr; }
  wl_argument argument() const { return {.o = reinterpret_cast<wl_object*>(proxy_)}; }

  /// Sends a request that makes an object.
  Proxy create(uint32_t opcode, const wl_interface& interface,
               std::initializer_list<wl_argument> arguments = {kNew}) const;
  /// Sends any other request.
  void send(uint32_t opcode, std::initializer_list<wl_argument> arguments) const;
  /// On a registry, binds the global `name`.
  Proxy bind(uint32_t name, const wl_interface& interface, uint32_t version) const;
  /// The handler must not destroy this object.
  void listen(Handler handler);

 private:
  const Library* library_ = nullptr;
  wl_proxy* proxy_ = nullptr;
  const wl_interface* interface_ = nullptr;
  std::unique_ptr<Handler> handler_;
};

/// Whether libwayland may be brought into the process.
enum class Loading { if_needed, only_if_loaded };

/// Owns a private event queue. One thread at a time may call it, while others use the same connection.
class Queue {
 public:
  /// On someone else's connection, through the libwayland that they loaded. Null when there is none.
  static std::unique_ptr<Queue> join(wl_display* display);
  /// On a new connection to the desktop. Null when there is no compositor, or no libwayland.
  static std::unique_ptr<Queue> connect(Loading loading = Loading::if_needed);
  Queue(const Queue&) = delete;
  Queue& operator=(const Queue&) = delete;
  ~Queue();

  Proxy registry() const;
  /// Sends requests and handles events, waiting up to `wait` for the first. False once the connection fails.
  bool dispatch(std::chrono::milliseconds wait = {});
  /// Dispatches until `done`. False when the connection fails, or the compositor takes too long.
  bool wait_until(const std::function<bool()>& done);
  /// Waits, as `wait_until` does, for the answers to all requests so far.
  bool roundtrip();
  void set_patience(std::chrono::milliseconds patience) { patience_ = patience; }

 private:
  Queue(std::unique_ptr<Library> library, wl_display* display, bool owned);
  Proxy request(uint32_t opcode, const wl_interface& interface) const;

  std::unique_ptr<Library> library_;
  wl_display* display_;
  bool owned_;
  wl_event_queue* queue_;
  /// The display, as a parent whose new objects start on our queue.
  wl_proxy* wrapper_;
  /// A compositor can take seconds to change mode, or while a game that is starting loads the machine.
  std::chrono::milliseconds patience_{10'000};
};

}  // namespace hdrlift::wayland
