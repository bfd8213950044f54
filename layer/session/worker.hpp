#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <thread>

#include "core/base/files.hpp"

namespace hdrlift::layer {

/// A background thread that sleeps in poll(), and takes none of the game's signals. Any thread may call it.
class Worker {
 public:
  /// Runs `body` on the thread, unless that has been done. Throws when there is no thread to be had.
  void start(std::function<void()> body);
  /// Sets `stopping`, and joins the thread.
  void stop() noexcept;
  void wake() const noexcept;

  bool stopping() const { return stopping_; }
  /// For the body: sleeps until `wake`, the timeout, or one of two descriptors is readable, and says which of
  /// those are. A negative descriptor or timeout is none.
  std::pair<bool, bool> sleep(int first, int second, int timeout_ms) const noexcept;

 private:
  std::mutex mutex_;
  FileDescriptor event_;
  std::atomic<bool> started_ = false;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace hdrlift::layer
