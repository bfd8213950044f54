#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace hdrlift {

/// Starts a thread that takes none of the process's signals. Throws when there is none to be had.
std::thread start_quiet_thread(const char* name, std::function<void()> body);

/// Runs one task at a time in the background. Its thread starts with the first, and the destructor waits for
/// the last. One thread at a time may call it.
class Errand {
 public:
  explicit Errand(const char* name) : name_(name) {}
  Errand(const Errand&) = delete;
  ~Errand();

  /// Only when none is running. What the task throws is logged.
  void run(std::function<void()> task);
  /// Once this is false, all that the task wrote can be read.
  bool is_running() const { return running_; }

 private:
  void serve() noexcept;

  const char* name_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::function<void()> task_;
  std::atomic<bool> running_ = false;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace hdrlift
