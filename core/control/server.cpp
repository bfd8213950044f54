#include "core/control/server.hpp"

#include <sys/epoll.h>
#include <sys/socket.h>

#include <algorithm>
#include <deque>

#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/control/protocol.hpp"
#include "core/control/socket.hpp"
#include "core/settings/edit.hpp"

namespace hdrlift {
namespace {

constexpr size_t kLargestRequest = size_t{1} << 20;
/// Bounds the descriptors that commands can take from the game. The oldest connection makes way.
constexpr size_t kMostClients = 32;

using Client = std::shared_ptr<FileDescriptor>;

bool has_gone(const Client& client) {
  char byte = 0;
  return recv(client->get(), &byte, 1, MSG_PEEK) == 0;
}

void reply_with_capture(const FileDescriptor& client, const Capture* capture, const std::string& problem,
                        uint32_t longest_side) {
  try {
    if (!capture) return send_message(client, {encode_failure(problem)});
    std::optional<Capture> thin;
    if (longest_side > 0) capture = &thin.emplace(thinned(*capture, longest_side));
    send_message(client, {encode_capture_line(*capture), pixel_bytes(capture->before),
                          pixel_bytes(capture->after), pixel_bytes(capture->scene)});
  } catch (const std::exception& error) {
    log::warning("the capture was not delivered: {}", error.what());
    shutdown(client.get(), SHUT_RDWR);
  }
}

void save(const Path& file, const std::vector<std::string>& words) {
  std::vector<Assignment> assignments;
  assignments.reserve(words.size());
  for (const std::string& word : words) assignments.push_back(parse_assignment(word, {}));
  save_assignments(file, assignments);
}

}  // namespace

struct ControlServer::State {
  Game& game;
  FileDescriptor listener = listen_for_commands();
  FileDescriptor events{epoll_create1(EPOLL_CLOEXEC)};
  /// A connection stays until its command closes it, since a capture is answered later.
  std::deque<Client> clients;

  bool follow(const FileDescriptor& socket, uint32_t flags = 0) const {
    epoll_event event{.events = EPOLLIN | flags, .data = {.fd = socket.get()}};
    return epoll_ctl(events.get(), EPOLL_CTL_ADD, socket.get(), &event) == 0;
  }

  void drop(const Client& client) {
    // Closing is not enough when a child of the game holds a copy of the descriptor.
    epoll_ctl(events.get(), EPOLL_CTL_DEL, client->get(), nullptr);
    shutdown(client->get(), SHUT_RDWR);
    std::erase(clients, Client(client));
  }

  void accept_clients() {
    while (FileDescriptor socket{accept4(listener.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC)}) {
      if (!own_peer(socket) || !follow(socket)) continue;
      if (clients.size() == kMostClients) {
        const auto gone = std::ranges::find_if(clients, has_gone);
        drop(gone == clients.end() ? clients.front() : *gone);
      }
      clients.push_back(std::make_shared<FileDescriptor>(std::move(socket)));
    }
  }

  void carry_out(const Request& request, const Client& client) {
    switch (request.action) {
      case Request::Action::status: break;
      case Request::Action::set: game.set(request.words); break;
      case Request::Action::unset: game.unset(request.words); break;
      case Request::Action::save: save(game.status().settings.game_file, request.words); break;
      case Request::Action::capture:
        return game.capture(request.longest_side == 0,
                            [waiting = std::weak_ptr(client), side = request.longest_side](
                                const Capture* capture, const auto& problem) {
                              if (const Client socket = waiting.lock())
                                reply_with_capture(*socket, capture, problem, side);
                            });
    }
    send_message(*client, {encode_status(game.status())});
  }

  void answer(int descriptor) {
    const auto found = std::ranges::find(clients, descriptor, [](const Client& one) { return one->get(); });
    if (found == clients.end()) return;
    const Client& client = *found;
    try {
      const auto message = receive_message(*client, kLargestRequest);
      if (!message) return drop(client);
      carry_out(decode_request(*message), client);
    } catch (const std::exception& error) {
      send_message(*client, {encode_failure(error.what())});
    }
  }
};

ControlServer::ControlServer(Game& game) : state_(new State{game}) {
  // Edge-triggered, or a game that has no descriptors left to accept with would spin.
  if (!state_->follow(state_->listener, EPOLLET)) {
    throw Error("cannot open the control socket: {}", system_message(errno));
  }
}

ControlServer::~ControlServer() = default;

int ControlServer::descriptor() const {
  return state_->events.get();
}

void ControlServer::serve() noexcept {
  // One event at a time, because handling one may close a descriptor and give its number to another.
  epoll_event event{};
  for (size_t turn = 0; turn < kMostClients && epoll_wait(descriptor(), &event, 1, 0) == 1; ++turn) {
    try {
      if (event.data.fd == state_->listener.get()) {
        state_->accept_clients();
      } else {
        state_->answer(event.data.fd);
      }
    } catch (const std::exception& error) {
      log::debug("a command was not answered: {}", error.what());
    }
  }
}

}  // namespace hdrlift
