#include "core/base/errand.hpp"

#include <csignal>

#include "core/base/log.hpp"

namespace hdrlift {
namespace {

/// A thread inherits the mask of the one that makes it.
class BlockedSignals {
 public:
  BlockedSignals() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before_);
  }
  ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

}  // namespace

std::thread start_quiet_thread(const char* name, std::function<void()> body) {
  const BlockedSignals blocked;
  std::thread thread(std::move(body));
  pthread_setname_np(thread.native_handle(), name);
  return thread;
}

Errand::~Errand() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_one();
  if (thread_.joinable()) thread_.join();
}

void Errand::run(std::function<void()> task) {
  if (!thread_.joinable()) thread_ = start_quiet_thread(name_, [this] { serve(); });
  {
    const std::lock_guard lock(mutex_);
    task_ = std::move(task);
    running_ = true;
  }
  changed_.notify_one();
}

void Errand::serve() noexcept {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [this] { return running_ || stopping_; });
    if (stopping_) return;
    lock.unlock();
    try {
      task_();
    } catch (const std::exception& failure) {
      log::warning("{}: {}", name_, failure.what());
    }
    lock.lock();
    running_ = false;
  }
}

}  // namespace hdrlift
