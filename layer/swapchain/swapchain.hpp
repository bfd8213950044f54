#pragma once

#include <atomic>

#include "layer/session/session.hpp"
#include "layer/swapchain/lift.hpp"
#include "layer/swapchain/surface.hpp"

namespace hdrlift::layer {

/// One swapchain of the game, lifted or left alone, and what is known of its display. The game's threads call
/// the first group of functions as Vulkan's rules allow, and the session's thread calls the second.
class Swapchain {
 public:
  /// vkCreateSwapchainKHR. When lifting fails, the game gets the swapchain that it asked for.
  static VkResult create(Device& device, const VkSwapchainCreateInfoKHR& asked,
                         const VkAllocationCallbacks* allocator, VkSwapchainKHR* result);
  static void destroy(Device& device, VkSwapchainKHR handle, const VkAllocationCallbacks* allocator) noexcept;

  Swapchain(Device& device, std::shared_ptr<Surface> surface);

  /// Null when the swapchain is left alone.
  Lift* lift() const { return lift_.get(); }
  /// Takes in the compositor's news, and returns the frame's number.
  uint64_t before_present() noexcept;
  /// What the game is told of a present that gave `result`, and that cost the layer `own_time`.
  VkResult after_present(VkResult result, Clock::duration own_time) noexcept;
  void set_game_metadata(const VkHdrMetadataEXT& metadata) noexcept;
  /// Frees the layer's objects, but for the semaphores: a present may use those until the real swapchain is
  /// gone. The session's thread may still hold the swapchain, and finds it closed.
  std::vector<vk::Semaphore> close() noexcept;

  /// Decides and plans again, if `forced` or if something has changed.
  void refresh(bool forced) noexcept;
  /// Passes on a capture that the GPU has finished. Returns whether one is still on its way.
  bool deliver_capture() noexcept;
  /// Captures the next frame for Session::captured(). Throws Error.
  void request_capture();
  /// Nothing once the swapchain has been replaced or closed.
  std::optional<WindowStatus> status();
  std::vector<Path> watched();

 private:
  /// Leaves `lift_` null when the decision is to do nothing. Sets `retired_old` once the driver has been
  /// asked.
  void try_lifting(const Configuration& configuration, const VkSwapchainCreateInfoKHR& asked,
                   const VkAllocationCallbacks* allocator, VkSwapchainKHR* result, bool& retired_old);
  void mark_changed() noexcept;
  void stay_untouched(const char* cause) noexcept;
  void detect_display(const Settings& settings, const std::optional<CompositorReport>& report);
  void plan(const Configuration& configuration);
  void announce() const noexcept;
  /// Returns whether a capture was ready.
  bool pass_on_capture(Lift& lift, bool wait) const noexcept;

  Device& device_;
  Session& session_;
  std::shared_ptr<Surface> surface_;
  std::unique_ptr<Lift> lift_;
  std::atomic<bool> changed_ = false;
  std::atomic<bool> retired_ = false;
  /// A new swapchain would be treated differently, so the game is asked to make one.
  std::atomic<bool> outdated_ = false;
  uint32_t outdated_frames_ = 0;
  std::atomic<float> gpu_ms_ = 0, cpu_us_ = 0;
  std::mutex metadata_mutex_;
  std::optional<HdrMetadata> game_metadata_;

  /// Guards the rest, and the planning side of `lift_`. Present never takes it.
  std::mutex planning_mutex_;
  bool closed_ = false;
  /// Lifting was tried, and failed.
  bool failed_ = false;
  bool monitor_was_hdr_ = false;
  bool capture_requested_ = false;
  Situation situation_;
  Decision decision_;
  DetectedDisplay display_;
};

}  // namespace hdrlift::layer
