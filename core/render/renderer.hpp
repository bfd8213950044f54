#pragma once

#include "core/image/reached.hpp"
#include "core/render/plan.hpp"
#include "core/render/recording.hpp"

namespace hdrlift {

/// The images that a Renderer works between. Someone else owns them.
struct Canvas {
  struct Pair {
    VkImage source{};
    VkImage target{};
  };

  Extent size;
  /// The format in which the sources are read. It must not decode sRGB.
  VkFormat source_format{};
  /// The sources have usages that `source_format` may lack, so the views must declare their own.
  bool narrow_source_usage = false;
  TargetRoute route;
  /// The layout in which a source arrives, and in which both images are left.
  VkImageLayout resting_layout{};
  std::vector<Pair> pairs;
};

/// A plan that is ready to run on one Renderer.
struct Job {
  Plan plan;
  std::shared_ptr<const Executable> executable;
};

struct FrameRequest {
  /// An index into Canvas::pairs.
  uint32_t pair = 0;
  /// Since the frame before. Without it, the frame stands alone.
  std::optional<double> elapsed_seconds;
  /// Extra bits.
  uint32_t extras = 0;
  /// For this frame alone: up to kMostGuests images, of which some may be null, and what follows the block
  /// Frame as the block Scene. Numbers that are not given are zeros.
  std::span<const GuestImage> guests;
  std::span<const std::byte> numbers;
};

/// Runs jobs on the images of one swapchain. It owns the views, uniform buffers and command buffers. Any
/// thread may call `prepare`, and one thread at a time the rest. The destructor waits for submitted frames.
class Renderer {
 public:
  Renderer(Pipelines& pipelines, Canvas canvas);
  ~Renderer();

  /// Compiles and allocates what `plan` needs and `previous` does not have.
  std::shared_ptr<const Job> prepare(Plan plan, const Job* previous) const;

  /// Returns the commands for one frame, for the caller to submit to `queue` and then report to `submitted`.
  /// While the job stays the same, this only writes a few numbers: commands are recorded once.
  VkCommandBuffer frame(const std::shared_ptr<const Job>& job, const FrameRequest& request,
                        const vk::Queue& queue);
  void submitted(std::shared_ptr<const vk::Completion> completion) noexcept;
  /// Of the last frame that was submitted. Null when that is known to have finished.
  std::shared_ptr<const vk::Completion> latest_completion() const;

  /// Milliseconds for each analysis pass, 0 if it did not run, and then for the drawings, from the latest
  /// finished frame of the first pair. Empty when there is none yet, or the queue has no timestamps.
  std::span<const double> pass_times();
  /// What a recent frame reached. About four a second are metered. Nothing until one of those has finished.
  std::optional<Reached> reached();
  /// The device memory that the renderer and `job` hold.
  uint64_t memory_bytes(const Job& job) const;

 private:
  struct Turn;

  Turn& free_turn(uint32_t pair);
  void finish(Turn& turn);
  void finish_latest();
  void seat_guests(Turn& turn, std::span<const GuestImage> guests) const;

  Pipelines& pipelines_;
  Canvas canvas_;
  vk::BoundImage band_;
  vk::BoundBuffer meter_;
  std::vector<vk::ImageView> views_;
  /// Two for each pair, so that one can be written while the GPU still reads the other.
  std::vector<Turn> turns_;
  Turn* pending_ = nullptr;
  Turn* latest_ = nullptr;
  VkQueue latest_queue_ = nullptr;
  /// Of the latest frame. It spares the frames like it a walk through the resources.
  std::shared_ptr<const Executable> filled_;
  uint32_t filled_by_ = 0;
  uint32_t counter_ = 0;
  std::vector<double> pass_times_;
  double until_metering_ = 0;
  std::optional<Reached> reached_;
  uint32_t reached_at_ = 0;
};

}  // namespace hdrlift
