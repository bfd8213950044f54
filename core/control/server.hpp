#pragma once

#include <memory>

#include "core/control/game.hpp"

namespace hdrlift {

/// The game's end of the control socket. It has no thread: its owner polls `descriptor` and calls `serve`.
/// Only processes of the same user are answered.
class ControlServer {
 public:
  /// Throws Error when the socket cannot be made. `game` must outlive the server.
  explicit ControlServer(Game& game);
  ~ControlServer();

  /// Readable when `serve` has work.
  int descriptor() const;
  /// Answers the requests that have arrived. A silent or slow client cannot hold it up.
  void serve() noexcept;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace hdrlift
