#include "tools/tune/listener.hpp"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

#include <algorithm>
#include <atomic>
#include <list>
#include <thread>

#include "core/base/log.hpp"

namespace hdrlift::tune {
namespace {

using Time = std::chrono::steady_clock::time_point;

/// A browser opens six for each page.
constexpr size_t kMostConnections = 64;

sockaddr_in end_of(const FileDescriptor& socket, int (*ask)(int, sockaddr*, socklen_t*)) {
  sockaddr_in address{};
  socklen_t size = sizeof address;
  ask(socket.get(), reinterpret_cast<sockaddr*>(&address), &size);
  return address;
}

/// Passes one request on to a service, on a thread of its own.
class Connection : Service {
 public:
  Connection(FileDescriptor socket, Service& service, std::atomic<Time>& last_admitted)
      : socket_(std::move(socket)), service_(service), last_admitted_(last_admitted) {}

  ~Connection() override {
    // A response that is being made is still sent.
    shutdown(socket_.get(), is_admitted() ? SHUT_RD : SHUT_RDWR);
    thread_.join();
  }

  bool is_admitted() const { return admitted_; }
  bool is_done() const { return done_; }

 private:
  size_t admit(const HttpRequest& request) override {
    const size_t limit = service_.admit(request);
    admitted_ = true;
    last_admitted_ = Time::clock::now();
    return limit;
  }

  HttpResponse answer(const HttpRequest& request) override { return service_.answer(request); }

  void serve() noexcept {
    try {
      serve_request(socket_, {end_of(socket_, getsockname), end_of(socket_, getpeername)}, *this);
    } catch (const std::exception& error) {
      log::warning("a request was not answered: {}", error.what());
    }
    shutdown(socket_.get(), SHUT_RDWR);
    done_ = true;
  }

  FileDescriptor socket_;
  Service& service_;
  std::atomic<Time>& last_admitted_;
  std::atomic<bool> admitted_ = false;
  std::atomic<bool> done_ = false;
  std::thread thread_{[this] { serve(); }};
};

/// The oldest connection that has not shown the secret makes way, so that silent ones cannot lock the user
/// out.
bool make_room(std::list<Connection>& connections) {
  connections.remove_if([](const Connection& connection) { return connection.is_done(); });
  if (connections.size() < kMostConnections) return true;
  const auto stranger = std::ranges::find(connections, false, &Connection::is_admitted);
  if (stranger == connections.end()) return false;
  connections.erase(stranger);
  return true;
}

}  // namespace

Listener::Listener(uint16_t port, bool lan)
    : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)),
      stopping_(eventfd(0, EFD_CLOEXEC)) {
  const int on = 1;
  const sockaddr_in address{.sin_family = AF_INET,
                            .sin_port = htons(port),
                            .sin_addr = {htonl(lan ? INADDR_ANY : INADDR_LOOPBACK)}};
  if (!socket_ || !stopping_ || setsockopt(socket_.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
      bind(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
      listen(socket_.get(), SOMAXCONN) != 0) {
    throw Error("cannot listen on port {}: {}; choose another with --port", port, system_message(errno));
  }
  port_ = ntohs(end_of(socket_, getsockname).sin_port);
}

void Listener::run(Service& service, std::optional<std::chrono::milliseconds> patience) {
  std::atomic<Time> last_admitted = Time::clock::now();
  std::list<Connection> connections;
  while (true) {
    int timeout_ms = -1;
    if (patience) {
      const auto left = last_admitted.load() + *patience - Time::clock::now();
      timeout_ms = static_cast<int>(std::chrono::ceil<std::chrono::milliseconds>(left).count());
      if (timeout_ms <= 0) return;
    }
    pollfd waiting[] = {{.fd = socket_.get(), .events = POLLIN}, {.fd = stopping_.get(), .events = POLLIN}};
    poll(waiting, 2, timeout_ms);
    if (waiting[1].revents != 0) return;
    FileDescriptor client(accept4(socket_.get(), nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK));
    if (client && make_room(connections)) connections.emplace_back(std::move(client), service, last_admitted);
  }
}

void Listener::stop() const noexcept {
  eventfd_write(stopping_.get(), 1);
}

}  // namespace hdrlift::tune
