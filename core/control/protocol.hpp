#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/control/game.hpp"

/// What a game and the `hdrlift` command say to each other: one request and one reply for each connection.
/// Each is a line of JSON, and a capture's pixels follow its line. The decoders throw Error for a message
/// that is damaged or of another version, and for the reply that `encode_failure` makes.
namespace hdrlift {

struct Request {
  enum class Action { status, set, unset, capture, save };

  Action action = Action::status;
  /// Assignments for `set` and `save`, and keys for `unset`.
  std::vector<std::string> words;
  /// For `capture`: the picture is `thinned` to this. 0 is the whole picture.
  uint32_t longest_side = 0;
};

std::string encode_request(const Request& request);
Request decode_request(std::string_view message);

std::string encode_failure(std::string_view reason);

/// The reply to every request but `capture`.
std::string encode_status(const GameStatus& status);
GameStatus decode_status(std::string_view message);

/// Every Nth pixel of every Nth row, for the least N that leaves no side longer than `longest_side`. Nothing
/// is averaged, so each value is one that the frame has. The scene is left out.
Capture thinned(const Capture& capture, uint32_t longest_side);
/// The line that `pixel_bytes` of the pictures before and after, and of the scene, follow.
std::string encode_capture_line(const Capture& capture);
std::string_view pixel_bytes(const Image& image);
Capture decode_capture(std::string_view message);

/// A game as the command sees it.
struct RunningGame {
  /// The name of its socket.
  std::string address;
  int pid = 0;
  /// Empty when it has answered. Otherwise `status` holds only what the system knows.
  std::string problem;
  GameStatus status;
};

/// The output of `hdrlift status --json`.
std::string status_json(const std::vector<RunningGame>& games);

}  // namespace hdrlift
