#pragma once

#include <atomic>
#include <chrono>
#include <mutex>

#include "core/base/files.hpp"

namespace hdrlift::tracking {

/// Remembers from one start of a game to the next that reading its scene may have harmed it. A file counts
/// the starts that began to read and have not been seen to go well. Any thread may call it, and nothing
/// throws but the constructor: without the file there is just no net.
class SafetyNet {
 public:
  using Clock = std::chrono::steady_clock;
  /// A game that lives this long after the first read did not die of it.
  static constexpr std::chrono::seconds kTrial{20};

  explicit SafetyNet(Path file);
  /// An orderly end.
  ~SafetyNet();

  /// Why this start must not read, and how to allow it again. Else null.
  const char* obstacle() const { return obstacle_.empty() ? nullptr : obstacle_.c_str(); }
  /// Call before each frame that reads. Only the first touches the file.
  void reading(Clock::time_point now) noexcept;
  /// Call on each frame.
  void alive(Clock::time_point now) noexcept;
  void device_lost() noexcept;
  void went_well() noexcept;

 private:
  enum class Phase { idle, on_trial, trusted, lost };

  void store(const char* state) noexcept;

  const Path file_;
  std::string obstacle_;
  bool died_before_ = false;
  std::mutex mutex_;
  std::atomic<Phase> phase_ = Phase::idle;
  Clock::time_point began_;
  FileDescriptor held_;
};

}  // namespace hdrlift::tracking
