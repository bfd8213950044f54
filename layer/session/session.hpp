#pragma once

#include <atomic>
#include <chrono>
#include <mutex>

#include "core/control/game.hpp"
#include "core/control/watcher.hpp"
#include "core/gpu/gpu.hpp"
#include "core/render/assets.hpp"
#include "layer/hotkeys/actions.hpp"
#include "layer/session/worker.hpp"

namespace hdrlift::layer {

class Swapchain;

/// The settings at one moment, with the files that they name.
struct Configuration {
  LoadedSettings loaded;
  Assets assets;
};

/// What all instances of a process share: the settings, and the one background thread, which follows files,
/// answers the `hdrlift` command and the hotkeys, plans and writes captures. The thread starts with the first
/// swapchain, and is joined when the last instance lets go of the session. Any thread may call the public
/// functions.
class Session : private Game {
 public:
  static std::shared_ptr<Session> join();
  Session();
  ~Session() override;

  std::shared_ptr<const Configuration> configuration() const;
  const DisplayDetector& detector() const { return detector_; }
  /// The file that this process runs. Under Wine that is Wine, not the game.
  const Path& program() const { return program_; }
  /// A launcher or a compositor: it gets no extensions, no thread and no socket.
  bool leaves_alone() const { return leaves_alone_; }

  /// Whether any swapchain has been lifted so far.
  bool has_lifted() const { return has_lifted_; }
  void note_lifted() noexcept { has_lifted_ = true; }

  /// Keeps `swapchain` up to date for as long as it lives.
  void follow(const std::shared_ptr<Swapchain>& swapchain) noexcept;
  /// Has the thread look at the swapchains soon. It never blocks.
  void wake() const noexcept { worker_.wake(); }
  /// `frame` is the value of capture.frame that asked for it, or 0 when the command did.
  void captured(Capture capture, uint64_t frame);

  /// Logs the status line, unless it is the same as the last.
  void announce(const std::string& line) const;
  /// Logs the problems that have not been logged yet.
  void report(const std::vector<std::string>& problems) const;
  /// The time of the notice at the start runs from the first call.
  bool notice_shows(std::chrono::steady_clock::time_point now) noexcept;
  bool notice_is_over() const noexcept;
  const HotkeyNotice& hotkey_notice() const { return hotkey_notice_; }

 private:
  struct Request {
    CaptureHandler handler;
    std::chrono::steady_clock::time_point deadline;
  };

  GameStatus status() override;
  void set(const std::vector<std::string>& assignments) override;
  void unset(const std::vector<std::string>& keys) override;
  void capture(bool with_scene, CaptureHandler handler) override;

  void load();
  void reload();
  void run() noexcept;
  void serve_hotkeys();
  /// Returns whether a capture is on its way.
  bool tend_swapchains();
  void deliver_captures();
  std::vector<std::shared_ptr<Swapchain>> swapchains();

  const GameIdentity game_;
  const Path program_;
  const DisplayDetector detector_;
  const Path default_capture_folder_;
  bool leaves_alone_ = false;
  std::atomic<std::chrono::steady_clock::rep> first_frame_ = 0;
  std::atomic<bool> has_lifted_ = false;
  HotkeyNotice hotkey_notice_;

  // Once the thread runs, only it uses these.
  std::optional<FileWatcher> watcher_;
  SettingsLoader loader_;
  std::map<std::string, std::string> overrides_;
  std::vector<Request> requests_;
  std::vector<Path> watched_;
  HotkeyActions hotkey_actions_{*this, hotkey_notice_, default_capture_folder_};

  mutable std::mutex mutex_;
  std::shared_ptr<const Configuration> configuration_;
  std::vector<std::weak_ptr<Swapchain>> swapchains_;
  std::vector<std::pair<Capture, uint64_t>> captures_;
  Worker worker_;
};

}  // namespace hdrlift::layer
