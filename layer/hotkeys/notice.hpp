#pragma once

#include <atomic>
#include <chrono>
#include <mutex>
#include <optional>
#include <string>

namespace hdrlift::layer {

/// The words that answer the last hotkey. From the first on, they take the place of the notice at the start.
/// Any thread may call it.
class HotkeyNotice {
 public:
  /// Gives the words to the plans that are made from now on.
  void write(std::string text);
  /// Once those plans are in force: the time on screen runs from the next frame.
  void start() noexcept { since_ = kDue; }

  /// Empty before the first hotkey.
  std::string text() const;
  /// For each frame. Nothing before the first hotkey. It never waits.
  std::optional<bool> shows(std::chrono::steady_clock::time_point now) noexcept;

 private:
  using Ticks = std::chrono::steady_clock::rep;
  static constexpr Ticks kNever = -1, kWritten = -2, kDue = -3;

  mutable std::mutex mutex_;
  std::string text_;
  std::atomic<Ticks> since_ = kNever;
};

}  // namespace hdrlift::layer
