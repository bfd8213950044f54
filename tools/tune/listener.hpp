#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

#include "tools/tune/http.hpp"

namespace hdrlift::tune {

/// A listening TCP socket, and a thread for each of its connections.
class Listener {
 public:
  /// Listens on loopback, or with `lan` on every IPv4 address. Port 0 is any free one. Throws Error.
  Listener(uint16_t port, bool lan);

  uint16_t port() const { return port_; }
  /// Serves until `stop`, or until no request has been admitted for `patience`.
  void run(Service& service, std::optional<std::chrono::milliseconds> patience);
  /// Any thread may call this, and so may a signal handler.
  void stop() const noexcept;

 private:
  FileDescriptor socket_;
  FileDescriptor stopping_;
  uint16_t port_ = 0;
};

}  // namespace hdrlift::tune
