#include "core/display/x11.hpp"

#include <xcb/xcb.h>

#include <algorithm>
#include <cstdlib>

#include "core/display/shared_library.hpp"

namespace hdrlift::x11 {

struct Library : SharedLibrary {
  Library() : SharedLibrary("libxcb.so.1", RTLD_NODELETE) {}

  HDRLIFT_IMPORT(xcb_change_window_attributes);
  HDRLIFT_IMPORT(xcb_connect);
  HDRLIFT_IMPORT(xcb_connection_has_error);
  HDRLIFT_IMPORT(xcb_disconnect);
  HDRLIFT_IMPORT(xcb_flush);
  HDRLIFT_IMPORT(xcb_get_geometry);
  HDRLIFT_IMPORT(xcb_get_geometry_reply);
  HDRLIFT_IMPORT(xcb_get_property);
  HDRLIFT_IMPORT(xcb_get_property_reply);
  HDRLIFT_IMPORT(xcb_get_property_value);
  HDRLIFT_IMPORT(xcb_get_setup);
  HDRLIFT_IMPORT(xcb_get_window_attributes);
  HDRLIFT_IMPORT(xcb_get_window_attributes_reply);
  HDRLIFT_IMPORT(xcb_intern_atom);
  HDRLIFT_IMPORT(xcb_intern_atom_reply);
  HDRLIFT_IMPORT(xcb_parse_display);
  HDRLIFT_IMPORT(xcb_poll_for_event);
  HDRLIFT_IMPORT(xcb_query_tree);
  HDRLIFT_IMPORT(xcb_query_tree_reply);
  HDRLIFT_IMPORT(xcb_setup_roots_iterator);
};

namespace {

/// The top bit of an event's type says that a client sent it.
constexpr uint8_t kEventTypeMask = 0x7F;

/// Takes over what libxcb has allocated.
template <typename Type>
auto owned(Type* memory) {
  return std::unique_ptr<Type, decltype(&std::free)>(memory, std::free);
}

/// The first 32 bits of a property. Null after an error.
auto read_property(const Library& xcb, xcb_connection_t* connection, uint32_t window, uint32_t atom) {
  return owned(xcb.xcb_get_property_reply(
      connection, xcb.xcb_get_property(connection, false, window, atom, XCB_GET_PROPERTY_TYPE_ANY, 0, 1),
      nullptr));
}

}  // namespace

Connection::Connection() : library_(std::make_unique<Library>()) {}

Connection::~Connection() {
  if (connection_) library_->xcb_disconnect(connection_);
}

std::unique_ptr<Connection> Connection::open(const std::string& display) {
  std::unique_ptr<Connection> made(new Connection);
  const Library& xcb = *made->library_;
  char* host = nullptr;
  int number = 0;
  if (!xcb.complete() || !xcb.xcb_parse_display(display.c_str(), &host, &number, nullptr)) return nullptr;
  owned(host).reset();
  made->display_number_ = number;
  made->connection_ = xcb.xcb_connect(display.c_str(), nullptr);
  if (xcb.xcb_connection_has_error(made->connection_)) return nullptr;
  made->root_ = xcb.xcb_setup_roots_iterator(xcb.xcb_get_setup(made->connection_)).data->root;
  return made;
}

uint32_t Connection::atom(std::string_view name) const {
  const Library& xcb = *library_;
  const auto reply = owned(xcb.xcb_intern_atom_reply(
      connection_, xcb.xcb_intern_atom(connection_, false, static_cast<uint16_t>(name.size()), name.data()),
      nullptr));
  return reply ? reply->atom : 0;
}

std::optional<uint32_t> Connection::number(uint32_t window, std::string_view property) const {
  const auto reply = read_property(*library_, connection_, window, atom(property));
  if (!reply || reply->format != 32 || reply->value_len == 0) return std::nullopt;
  return *static_cast<const uint32_t*>(library_->xcb_get_property_value(reply.get()));
}

bool Connection::has(uint32_t window, std::string_view property) const {
  const auto reply = read_property(*library_, connection_, window, atom(property));
  return reply && reply->type != XCB_ATOM_NONE;
}

uint32_t Connection::parent(uint32_t window) const {
  const Library& xcb = *library_;
  const auto tree =
      owned(xcb.xcb_query_tree_reply(connection_, xcb.xcb_query_tree(connection_, window), nullptr));
  return tree ? tree->parent : 0;
}

bool Connection::is_one_unmanaged_pixel(uint32_t window) const {
  const Library& xcb = *library_;
  const auto size =
      owned(xcb.xcb_get_geometry_reply(connection_, xcb.xcb_get_geometry(connection_, window), nullptr));
  const auto attributes = owned(xcb.xcb_get_window_attributes_reply(
      connection_, xcb.xcb_get_window_attributes(connection_, window), nullptr));
  return size && attributes && size->width == 1 && size->height == 1 && attributes->override_redirect;
}

void Connection::follow(uint32_t window, std::initializer_list<std::string_view> properties) {
  for (const std::string_view name : properties) followed_.push_back(atom(name));
  // Each client has its own mask, so the game's stays as it is.
  const uint32_t mask = XCB_EVENT_MASK_PROPERTY_CHANGE | XCB_EVENT_MASK_STRUCTURE_NOTIFY;
  library_->xcb_change_window_attributes(connection_, window, XCB_CW_EVENT_MASK, &mask);
  library_->xcb_flush(connection_);
}

bool Connection::poll() noexcept {
  bool changed = false;
  while (const auto event = owned(library_->xcb_poll_for_event(connection_))) {
    const int type = event->response_type & kEventTypeMask;
    changed |= type == XCB_REPARENT_NOTIFY;
    if (type != XCB_PROPERTY_NOTIFY) continue;
    const uint32_t property = reinterpret_cast<const xcb_property_notify_event_t*>(event.get())->atom;
    changed |= std::ranges::find(followed_, property) != followed_.end();
  }
  return changed;
}

}  // namespace hdrlift::x11
