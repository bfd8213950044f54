#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <vector>

struct xcb_connection_t;

/// An X11 client that only reads, and is not linked to libxcb.
namespace hdrlift::x11 {

struct Library;

/// Owns a connection, so that nothing here disturbs the game's own. A window that is gone has no properties.
/// One thread at a time may call it.
class Connection {
 public:
  /// `display` is a name such as ":1". Null when there is no such server, or no libxcb.
  static std::unique_ptr<Connection> open(const std::string& display);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  uint32_t root() const { return root_; }
  uint32_t display_number() const { return display_number_; }

  // These wait for the server.

  /// The first value of a 32-bit property.
  std::optional<uint32_t> number(uint32_t window, std::string_view property) const;
  bool has(uint32_t window, std::string_view property) const;
  /// Zero when there is none.
  uint32_t parent(uint32_t window) const;
  /// Whether it is 1x1 and override-redirect.
  bool is_one_unmanaged_pixel(uint32_t window) const;
  /// From now on `poll` tells when one of these properties changes, or the window gets another parent.
  void follow(uint32_t window, std::initializer_list<std::string_view> properties);

  /// Whether anything that is followed has changed. It never waits.
  bool poll() noexcept;

 private:
  Connection();
  uint32_t atom(std::string_view name) const;

  std::unique_ptr<Library> library_;
  xcb_connection_t* connection_ = nullptr;
  uint32_t root_ = 0;
  uint32_t display_number_ = 0;
  std::vector<uint32_t> followed_;
};

}  // namespace hdrlift::x11
