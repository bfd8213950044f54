#include "layer/hotkeys/actions.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>

#include "core/base/error.hpp"
#include "core/base/log.hpp"

namespace hdrlift::layer {
namespace {

/// The presets' strengths are whole steps apart.
constexpr double kStrengthStep = 0.2;
/// On X11 each window asks at its own frames, so their times for one press differ.
constexpr uint32_t kSamePressMs = 150;
/// A window that has stopped presenting reports its presses late.
constexpr uint32_t kLatestEchoMs = 3'600'000;

struct Change {
  std::string words;
  std::vector<std::string> assignments;
};

Change change_view(View view) {
  const std::string& name = find_key("output.view")->choices.at(static_cast<size_t>(view));
  return {view == View::split ? "before and after" : name + " view", {"output.view=" + name}};
}

View view_after(View view, bool expands) {
  // The later views show steps of the expansion.
  const View last = expands ? View::trust : View::clip;
  return view >= last ? View::picture : static_cast<View>(static_cast<int>(view) + 1);
}

Change change_strength(const Settings& settings, double step, bool expands) {
  if (!expands) return {"strength is only for SDR games"};
  const Range range = find_key("expand.strength")->range;
  const double wanted = std::round((settings.expand.look().strength + step) * 100) / 100;
  const double strength = wanted <= range.min ? range.min : std::min(wanted, range.max);
  return {strf("strength {}", strength), {strf("expand.strength={}", strength)}};
}

Change change_for(Action action, const GameStatus& status) {
  const Settings& settings = status.settings.settings;
  if (action == Action::on_off)
    return settings.enabled ? Change{"off", {"enabled=false"}} : Change{"on", {"enabled=true"}};
  if (!settings.enabled) return {"off"};
  const View view = settings.output.view;
  if (action == Action::before_after) return change_view(view == View::split ? View::picture : View::split);
  const bool expands = std::ranges::any_of(
      status.windows, [](const WindowStatus& window) { return window.scene.has_value(); });
  if (action == Action::next_view) return change_view(view_after(view, expands));
  return change_strength(settings, action == Action::stronger ? kStrengthStep : -kStrengthStep, expands);
}

/// With the local time, and never that of an earlier capture.
Path unused_stem(const Path& folder, const std::string& game) {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  localtime_r(&now, &local);
  std::array<char, 32> time{};
  std::strftime(time.data(), time.size(), "%Y%m%d-%H%M%S", &local);
  std::error_code unknown;
  for (int count = 1;; ++count) {
    const std::string name = strf("{}-{}{}", game, time.data(), count > 1 ? strf("-{}", count) : "");
    if (!std::filesystem::exists(folder / (name + "-after.png"), unknown)) return folder / name;
  }
}

}  // namespace

void HotkeyActions::carry_out(const Press& press, const void* window) {
  const GameStatus status = game_.status();
  const uint32_t age = last_time_ms_ + kSamePressMs - press.time_ms;
  if (status.windows.size() > 1 && last_window_ && window != last_window_ && age < kLatestEchoMs) return;
  last_time_ms_ = press.time_ms;
  last_window_ = window;

  if (press.action == Action::save_frame) return save_frame(status);
  const Change change = change_for(press.action, status);
  answer(change.words, change.assignments);
}

void HotkeyActions::answer(const std::string& words, const std::vector<std::string>& assignments) {
  notice_.write("hdrlift: " + words);
  // Even with no assignments this plans again, and so takes in the words.
  game_.set(assignments);
  notice_.start();
}

void HotkeyActions::save_frame(const GameStatus& status) {
  const std::string& chosen = status.settings.settings.capture.folder;
  const auto save = [this, folder = chosen.empty() ? default_capture_folder_ : Path(chosen),
                     game = status.game.executable](const Capture* capture, const std::string& problem) {
    if (!capture) return fail_to_save(problem);
    try {
      const Path stem = unused_stem(folder, game);
      write_capture(*capture, stem);
      log::status("captured a frame to {}-*.png", printable(stem.string()));
      answer("frame saved");
    } catch (const Error& failure) {
      fail_to_save(failure.what());
    }
  };
  try {
    game_.capture(true, save);
  } catch (const Error& failure) {
    fail_to_save(failure.what());
  }
}

void HotkeyActions::fail_to_save(std::string_view cause) {
  log::warning("cannot capture: {}", cause);
  answer("cannot capture; the log says why");
}

}  // namespace hdrlift::layer
