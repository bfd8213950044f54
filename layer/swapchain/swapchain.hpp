#pragma once

#include <atomic>

#include "layer/swapchain/captures.hpp"
#include "layer/swapchain/lift.hpp"
#include "layer/swapchain/planner.hpp"
#include "layer/swapchain/recent_mean.hpp"
#include "layer/swapchain/renewal.hpp"

namespace hdrlift::layer {

/// One swapchain of the game, lifted or left alone: the place where the game's threads and the session's
/// thread meet. It owns the parts that do the work, and the lock that lets one thread plan while another
/// presents.
class Swapchain {
 public:
  Swapchain(Session& session, std::shared_ptr<Surface> surface);

  // For create_swapchain(), before any other thread knows of this.

  const Decision& begin(Situation situation, const Configuration& configuration);
  /// Plans for `lift`, and keeps it. Throws Error, and the swapchain then has no Lift.
  void adopt(std::unique_ptr<Lift> lift, const Configuration& configuration);
  void give_up(const char* cause) noexcept { planner_.give_up(cause); }
  /// Logs what happens to this swapchain.
  void announce() const noexcept;

  // For the game's threads, as Vulkan's rules allow.

  /// Null when the swapchain is left alone.
  Lift* lift() const { return lift_.get(); }
  /// Takes in the compositor's news and any hotkeys, and returns the frame's number.
  uint64_t before_present() noexcept;
  /// What the game is told of a present that gave `result`, and that cost the layer `own_time`.
  VkResult after_present(VkResult result, Clock::duration own_time) noexcept;
  void set_game_metadata(const VkHdrMetadataEXT& metadata) noexcept;
  /// Has the session's thread call `refresh` soon.
  void mark_changed() noexcept;
  /// The game has named it as oldSwapchain.
  void retire() noexcept { retired_ = true; }
  /// Takes back the layer's description of the surface, unless a newer swapchain has it.
  void leave_surface() noexcept;
  /// Frees the layer's objects, but for the semaphores: a present may use those until the real swapchain is
  /// gone. The session's thread may still hold the swapchain, and finds it closed.
  std::vector<vk::Semaphore> close() noexcept;

  // For the session's thread.

  /// Decides and plans again, if `forced` or if something has changed.
  void refresh(bool forced) noexcept;
  /// Passes on a capture that the GPU has finished. Returns whether one is still on its way.
  bool deliver_capture() noexcept;
  /// Captures the next frame for Session::captured(). Throws Error.
  void request_capture(bool with_scene);
  /// Keeps the window's hotkeys in step with `settings`, and returns those that were pressed.
  std::vector<Press> take_presses(const Settings& settings) noexcept;
  /// Nothing once the swapchain has been replaced or closed.
  std::optional<WindowStatus> status();
  std::vector<Path> watched();

 private:
  void plan(Lift& lift, const Configuration& configuration);

  Session& session_;
  std::shared_ptr<Surface> surface_;
  std::unique_ptr<Lift> lift_;
  std::atomic<bool> changed_ = false;
  std::atomic<bool> retired_ = false;
  Renewal renewal_;
  RecentMean gpu_ms_, cpu_us_;
  /// Of the latest metered frame. Negative before the first.
  std::atomic<float> peak_nits_ = -1, mean_nits_ = -1;
  std::mutex metadata_mutex_;
  std::optional<HdrMetadata> game_metadata_;

  /// Guards the rest, and the planning side of `lift_`. Present never takes it.
  std::mutex planning_mutex_;
  bool closed_ = false;
  Planner planner_;
  Captures captures_;
};

}  // namespace hdrlift::layer
