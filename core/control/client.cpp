#include "core/control/client.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <limits>

#include "core/base/error.hpp"
#include "core/control/socket.hpp"

namespace hdrlift {
namespace {

constexpr int kAnswerSeconds = 5;
constexpr int kCaptureSeconds = 20;

/// The reply, or nothing when the game has ended.
std::optional<std::string> exchange(const FileDescriptor& socket, const Request& request) {
  pollfd waiting{.fd = socket.get(), .events = POLLIN};
  try {
    send_message(socket, {encode_request(request)});
  } catch (const Error&) {
    if (poll(&waiting, 1, 0) == 1) return std::nullopt;
    throw;
  }
  const bool capture = request.action == Request::Action::capture;
  const int seconds = capture ? kCaptureSeconds : kAnswerSeconds;
  if (TEMP_FAILURE_RETRY(poll(&waiting, 1, seconds * 1000)) != 1) {
    if (capture) throw Error("the game drew no frame in {} seconds; is it minimised or paused?", seconds);
    throw Error("the game did not answer in {} seconds; is it suspended?", seconds);
  }
  return receive_message(socket, std::numeric_limits<size_t>::max());
}

std::string ask(const RunningGame& game, const Request& request) {
  const FileDescriptor socket = connect_to(game.address);
  // Another user could take the name once the game has ended.
  std::optional<std::string> reply = socket && own_peer(socket) ? exchange(socket, request) : std::nullopt;
  if (!reply) throw Error("the game has ended");
  return *std::move(reply);
}

}  // namespace

std::vector<RunningGame> running_games() {
  std::vector<RunningGame> games;
  for (const std::string& name : listening_names()) {
    const FileDescriptor socket = connect_to(name);
    const std::optional<pid_t> pid = socket ? own_peer(socket) : std::nullopt;
    if (!pid) continue;
    RunningGame game{.address = name, .pid = *pid};
    try {
      const auto reply = exchange(socket, {Request::Action::status});
      if (!reply) continue;
      game.status = decode_status(*reply);
    } catch (const Error& error) {
      game.problem = error.what();
      std::error_code unknown;
      const Path program = std::filesystem::read_symlink(strf("/proc/{}/exe", *pid), unknown);
      game.status.game.executable = safe_name(program.filename().string());
    }
    games.push_back(std::move(game));
  }
  std::ranges::sort(games, {}, &RunningGame::pid);
  return games;
}

void set_in(RunningGame& game, const std::vector<std::string>& assignments) {
  game.status = decode_status(ask(game, {Request::Action::set, assignments}));
}

void unset_in(RunningGame& game, const std::vector<std::string>& keys) {
  game.status = decode_status(ask(game, {Request::Action::unset, keys}));
}

void save_in(const RunningGame& game, const std::vector<std::string>& assignments) {
  decode_status(ask(game, {Request::Action::save, assignments}));
}

Capture capture_from(const RunningGame& game, uint32_t longest_side) {
  return decode_capture(ask(game, {.action = Request::Action::capture, .longest_side = longest_side}));
}

}  // namespace hdrlift
