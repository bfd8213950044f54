#include "core/display/wayland.hpp"

#include <poll.h>
#include <wayland-client-core.h>
#include <wayland-client-protocol.h>

#include <algorithm>
#include <array>
#include <new>

#include "core/display/shared_library.hpp"

namespace hdrlift::wayland {

struct Library : SharedLibrary {
  explicit Library(int flags) : SharedLibrary("libwayland-client.so.0", flags) {}

  HDRLIFT_IMPORT(wl_display_cancel_read);
  HDRLIFT_IMPORT(wl_display_connect);
  HDRLIFT_IMPORT(wl_display_create_queue);
  HDRLIFT_IMPORT(wl_display_disconnect);
  HDRLIFT_IMPORT(wl_display_dispatch_queue_pending);
  HDRLIFT_IMPORT(wl_display_flush);
  HDRLIFT_IMPORT(wl_display_get_fd);
  HDRLIFT_IMPORT(wl_display_prepare_read_queue);
  HDRLIFT_IMPORT(wl_display_read_events);
  HDRLIFT_IMPORT(wl_event_queue_destroy);
  HDRLIFT_IMPORT(wl_proxy_add_dispatcher);
  HDRLIFT_IMPORT(wl_proxy_create_wrapper);
  HDRLIFT_IMPORT(wl_proxy_destroy);
  HDRLIFT_IMPORT(wl_proxy_get_version);
  HDRLIFT_IMPORT(wl_proxy_marshal_array);
  HDRLIFT_IMPORT(wl_proxy_marshal_array_constructor_versioned);
  HDRLIFT_IMPORT(wl_proxy_set_queue);
  HDRLIFT_IMPORT(wl_proxy_wrapper_destroy);
};

namespace {

/// libwayland takes arguments that it may write to.
std::array<wl_argument, 8> writable(std::initializer_list<wl_argument> arguments) {
  std::array<wl_argument, 8> copy{};
  std::copy_n(arguments.begin(), std::min(arguments.size(), copy.size()), copy.begin());
  return copy;
}

Proxy construct(const Library& library, wl_proxy* parent, uint32_t opcode, const wl_interface& interface,
                uint32_t version, std::initializer_list<wl_argument> arguments) {
  wl_proxy* proxy = library.wl_proxy_marshal_array_constructor_versioned(
      parent, opcode, writable(arguments).data(), &interface, version);
  if (!proxy) throw std::bad_alloc();
  return {library, proxy, interface};
}

int deliver(const void* handler, void* /*proxy*/, uint32_t /*opcode*/, const wl_message* message,
            wl_argument* arguments) {
  try {
    (*static_cast<const Proxy::Handler*>(handler))({message->name, arguments});
  } catch (const std::exception&) {
    // ignored: an exception must not cross libwayland, and the next change is asked for afresh.
  }
  return 0;
}

}  // namespace

Proxy::Proxy(const Library& library, wl_proxy* proxy, const wl_interface& interface)
    : library_(&library), proxy_(proxy), interface_(&interface) {}

Proxy& Proxy::operator=(Proxy&& other) noexcept {
  std::swap(library_, other.library_);
  std::swap(proxy_, other.proxy_);
  std::swap(interface_, other.interface_);
  std::swap(handler_, other.handler_);
  return *this;
}

Proxy::~Proxy() {
  if (!proxy_) return;
  for (int opcode = 0; opcode < interface_->method_count; ++opcode) {
    if (std::string_view(interface_->methods[opcode].name) == "destroy")
      library_->wl_proxy_marshal_array(proxy_, opcode, nullptr);
  }
  library_->wl_proxy_destroy(proxy_);
}

Proxy Proxy::create(uint32_t opcode, const wl_interface& interface,
                    std::initializer_list<wl_argument> arguments) const {
  return construct(*library_, proxy_, opcode, interface, library_->wl_proxy_get_version(proxy_), arguments);
}

void Proxy::send(uint32_t opcode, std::initializer_list<wl_argument> arguments) const {
  library_->wl_proxy_marshal_array(proxy_, opcode, writable(arguments).data());
}

Proxy Proxy::bind(uint32_t name, const wl_interface& interface, uint32_t version) const {
  return construct(*library_, proxy_, WL_REGISTRY_BIND, interface, version,
                   {{.u = name}, {.s = interface.name}, {.u = version}, kNew});
}

void Proxy::listen(Handler handler) {
  handler_ = std::make_unique<Handler>(std::move(handler));
  library_->wl_proxy_add_dispatcher(proxy_, deliver, handler_.get(), nullptr);
}

std::unique_ptr<Queue> Queue::join(wl_display* display) {
  // Another copy of the library could lay out the game's display differently.
  auto library = std::make_unique<Library>(RTLD_NOLOAD);
  if (!library->complete() || !display) return nullptr;
  std::unique_ptr<Queue> queue(new Queue(std::move(library), display, false));
  return queue->wrapper_ ? std::move(queue) : nullptr;
}

std::unique_ptr<Queue> Queue::connect(Loading loading) {
  auto library = std::make_unique<Library>(loading == Loading::only_if_loaded ? RTLD_NOLOAD : 0);
  wl_display* display = library->complete() ? library->wl_display_connect(nullptr) : nullptr;
  if (!display) return nullptr;
  std::unique_ptr<Queue> queue(new Queue(std::move(library), display, true));
  return queue->wrapper_ ? std::move(queue) : nullptr;
}

Queue::Queue(std::unique_ptr<Library> library, wl_display* display, bool owned)
    : library_(std::move(library)),
      display_(display),
      owned_(owned),
      queue_(library_->wl_display_create_queue(display)),
      wrapper_(queue_ ? static_cast<wl_proxy*>(library_->wl_proxy_create_wrapper(display)) : nullptr) {
  if (wrapper_) library_->wl_proxy_set_queue(wrapper_, queue_);
}

Queue::~Queue() {
  if (wrapper_) library_->wl_proxy_wrapper_destroy(wrapper_);
  if (queue_) library_->wl_event_queue_destroy(queue_);
  if (owned_) library_->wl_display_disconnect(display_);
}

Proxy Queue::request(uint32_t opcode, const wl_interface& interface) const {
  return construct(*library_, wrapper_, opcode, interface, 1, {Proxy::kNew});
}

Proxy Queue::registry() const {
  return request(WL_DISPLAY_GET_REGISTRY, wl_registry_interface);
}

bool Queue::dispatch(std::chrono::milliseconds wait) {
  const Library& wl = *library_;
  // This fails when another thread has already read events for us. We read too, because a game may not.
  if (wl.wl_display_prepare_read_queue(display_, queue_) == 0) {
    wl.wl_display_flush(display_);
    pollfd socket{.fd = wl.wl_display_get_fd(display_), .events = POLLIN};
    if (poll(&socket, 1, static_cast<int>(wait.count())) <= 0) {
      wl.wl_display_cancel_read(display_);
    } else if (wl.wl_display_read_events(display_) < 0) {
      return false;
    }
  }
  const int handled = wl.wl_display_dispatch_queue_pending(display_, queue_);
  if (handled > 0) wl.wl_display_flush(display_);
  return handled >= 0;
}

bool Queue::wait_until(const std::function<bool()>& done) {
  using Clock = std::chrono::steady_clock;
  const auto deadline = Clock::now() + patience_;
  while (!done()) {
    if (Clock::now() >= deadline || !dispatch(std::chrono::milliseconds(50))) return false;
  }
  return true;
}

bool Queue::roundtrip() {
  bool answered = false;
  Proxy callback = request(WL_DISPLAY_SYNC, wl_callback_interface);
  callback.listen([&](const Event&) { answered = true; });
  return wait_until([&] { return answered; });
}

}  // namespace hdrlift::wayland
