#include "layer/hotkeys/notice.hpp"

namespace hdrlift::layer {

void HotkeyNotice::write(std::string text) {
  const std::lock_guard lock(mutex_);
  text_ = std::move(text);
  if (since_ == kNever) since_ = kWritten;
}

std::string HotkeyNotice::text() const {
  const std::lock_guard lock(mutex_);
  return text_;
}

std::optional<bool> HotkeyNotice::shows(std::chrono::steady_clock::time_point now) noexcept {
  constexpr std::chrono::seconds kOnScreen{2};
  Ticks since = kDue;
  if (since_.compare_exchange_strong(since, now.time_since_epoch().count())) return true;
  if (since == kNever) return std::nullopt;
  return since != kWritten && now.time_since_epoch() - std::chrono::steady_clock::duration(since) < kOnScreen;
}

}  // namespace hdrlift::layer
