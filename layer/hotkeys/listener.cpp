#include "layer/hotkeys/listener.hpp"

#include <utility>

#include "core/base/log.hpp"

namespace hdrlift::layer {

bool HotkeyListener::poll() noexcept {
  if (!active_) return false;
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock || closed_) return false;
  try {
    if (bound_.empty()) {
      keyboard_.reset();
    } else if (!keyboard_ && display_) {
      keyboard_ = open_wayland_keyboard(display_);
    }
    active_ = keyboard_ != nullptr;
    if (keyboard_) keyboard_->poll(bound_, news_);
  } catch (const std::bad_alloc&) {
    // ignored: a press may be lost, and the next frame listens again.
  }
  return !news_.presses.empty() || news_.read_layout;
}

void HotkeyListener::configure(const HotkeySettings* settings) noexcept {
  if (!display_ && !x11_window_) return;
  const std::lock_guard configuring(configuring_);
  try {
    if (settings) return rebind(*settings);
    settings_.reset();
    const std::lock_guard lock(mutex_);
    bound_.clear();
    news_.presses.clear();
  } catch (const std::exception& failure) {
    log::warning("the hotkeys stay as they were: {}", failure.what());
  }
}

void HotkeyListener::rebind(const HotkeySettings& settings) {
  std::unique_lock lock(mutex_);
  const auto read_layout = std::exchange(news_.read_layout, {});
  if (closed_ || (!read_layout && settings_ == settings)) return;
  const bool was_listening = keyboard_ && !bound_.empty();
  lock.unlock();

  if (read_layout) layout_ = read_layout();
  std::vector<BoundKey> bound = bind_keys(settings, layout_);
  settings_ = settings;
  std::unique_ptr<Keyboard> opened;
  if (x11_window_ && !bound.empty() && !was_listening) {
    opened = open_x11_keyboard(x11_window_);
    if (!opened) log::warning("there are no hotkeys: cannot reach the X server that DISPLAY names");
  }

  lock.lock();
  if (closed_) return;
  if (opened) keyboard_ = std::move(opened);
  bound_ = std::move(bound);
  active_ = keyboard_ || !bound_.empty();
}

std::vector<Press> HotkeyListener::take_presses() noexcept {
  const std::lock_guard lock(mutex_);
  return std::exchange(news_.presses, {});
}

void HotkeyListener::close(bool connection_is_open) noexcept {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  if (connection_is_open || !display_) {
    keyboard_.reset();
  } else {
    [[maybe_unused]] const Keyboard* abandoned = keyboard_.release();
  }
}

}  // namespace hdrlift::layer
