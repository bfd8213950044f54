#pragma once

#include <chrono>

#include "core/image/capture.hpp"
#include "core/render/expand/scene/reader.hpp"
#include "core/render/renderer.hpp"
#include "layer/swapchain/blanking.hpp"
#include "layer/swapchain/decision.hpp"
#include "layer/swapchain/proxies.hpp"
#include "layer/swapchain/renewal.hpp"
#include "layer/tracking/window_supply.hpp"

namespace hdrlift::layer {

using Clock = std::chrono::steady_clock;

/// All that stands between a game and a swapchain that the layer writes: the proxies, the renderer and the
/// job in force. One thread at a time plans, while another presents. The destructor waits for submitted
/// frames.
class Lift {
 public:
  /// `asked` is the game's own create info, and `handle` the real swapchain. Throws Error.
  Lift(Device& device, VkSwapchainKHR handle, const VkSwapchainCreateInfoKHR& asked,
       const Decision& decision);

  const Proxies& proxies() const { return proxies_; }
  /// Nothing unless the swapchain is expanded. Any thread may call it.
  std::optional<SceneStatus> scene_status() const;

  // Planning.

  /// Compiles what is new, and hands the plan to the next frame. Throws Error, and the old plan then stays.
  void replan(PlanInput input);
  /// Arranges to capture the first frame whose number is at least `frame`, with the plan of the last
  /// `replan`.
  void arm_capture(uint64_t frame, bool with_scene);
  void disarm_capture() noexcept;
  /// Whether a frame has been captured that `take_capture` has not returned.
  bool has_capture() const noexcept;
  /// The captured frame and what `arm_capture` was given, once the GPU has finished it or if `wait` is set.
  std::optional<std::pair<Capture, uint64_t>> take_capture(bool wait);

  // Presenting.

  /// The most command buffers of one frame.
  static constexpr size_t kMostCommands = 3;
  /// Appends the commands that turn proxy `image` into the real one, as frame `number`. Throws Error.
  void begin_frame(uint32_t image, const vk::Queue& queue, uint64_t number, Clock::time_point now,
                   bool notice, std::vector<VkCommandBuffer>& commands);
  /// Call one of these after `begin_frame`, also after one that threw: once the commands have been submitted,
  /// or when they will not be.
  void drop_frame() noexcept { supply_.end(nullptr); }
  void end_frame(const std::shared_ptr<const vk::Completion>& completion) noexcept;
  /// What the game is told of a present that gave `result`.
  VkResult answer(VkResult result) noexcept;
  /// Sets the metadata of the latest frame, or before the first that of the plan, if it is news.
  void send_metadata() noexcept;
  /// Signalled for the real present of `image`. A present may hold it until that image is acquired again.
  VkSemaphore semaphore(uint32_t image) const { return semaphores_[image].get(); }
  std::vector<vk::Semaphore> release_semaphores() noexcept { return std::move(semaphores_); }
  /// For a frame that cannot be processed: leaves the real image with the last frame that it got, or else
  /// black. What this returns must outlive the commands.
  std::optional<Blanking> stand_in(uint32_t image, const vk::Commands& commands) const noexcept;
  /// The GPU's time for a recent frame.
  std::optional<double> gpu_milliseconds();
  std::optional<Reached> reached() { return renderer_.reached(); }

 private:
  /// A job that also captures its frame.
  struct Shot {
    std::shared_ptr<const Job> job;
    PlanInput input;
    uint64_t frame = 0;
  };

  Device& device_;
  VkSwapchainKHR handle_;
  std::vector<VkImage> real_images_;
  VkFormat real_format_;
  Extent size_;
  Proxies proxies_;
  std::vector<vk::Semaphore> semaphores_;
  PlanInput input_;

  /// Guards these four, and is held only to copy them.
  mutable std::mutex mutex_;
  std::shared_ptr<const Job> job_;
  std::shared_ptr<const Shot> armed_, taken_;
  std::shared_ptr<const vk::Completion> taken_completion_;

  std::shared_ptr<const Shot> shooting_;
  std::vector<bool> written_;
  uint32_t writing_ = 0;
  Renewal renewal_;
  std::optional<Clock::time_point> last_frame_;
  std::optional<HdrMetadata> frame_metadata_, sent_metadata_;
  const bool expands_;
  tracking::WindowSupply supply_;
  /// After the rest, so that it has waited for the GPU before anything that frames use is destroyed.
  Renderer renderer_;
  SceneReader reader_;
};

}  // namespace hdrlift::layer
