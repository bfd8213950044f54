#include "layer/session/worker.hpp"

#include <poll.h>
#include <sys/eventfd.h>

#include <array>

#include "core/base/errand.hpp"
#include "core/base/error.hpp"

namespace hdrlift::layer {

void Worker::start(std::function<void()> body) {
  const std::lock_guard lock(mutex_);
  if (started_) return;
  event_ = FileDescriptor(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK));
  if (!event_) throw Error("eventfd: {}", system_message(errno));
  thread_ = start_quiet_thread("hdrlift", std::move(body));
  started_ = true;
}

void Worker::stop() noexcept {
  stopping_ = true;
  wake();
  if (thread_.joinable()) thread_.join();
}

void Worker::wake() const noexcept {
  if (started_) eventfd_write(event_.get(), 1);
}

std::pair<bool, bool> Worker::sleep(int first, int second, int timeout_ms) const noexcept {
  std::array<pollfd, 3> watched{{{event_.get(), POLLIN, 0}, {first, POLLIN, 0}, {second, POLLIN, 0}}};
  poll(watched.data(), watched.size(), timeout_ms);
  eventfd_t count = 0;
  if (watched[0].revents) eventfd_read(event_.get(), &count);
  return {watched[1].revents & POLLIN, watched[2].revents & POLLIN};
}

}  // namespace hdrlift::layer
