#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/image/reached.hpp"
#include "core/image/scene_status.hpp"
#include "core/render/plan.hpp"

namespace hdrlift {

struct PassTime {
  std::string name;
  double milliseconds = 0;
};

/// Median GPU times.
struct FrameTimes {
  /// Of a steady frame.
  std::vector<PassTime> passes;
  double total_milliseconds = 0;
  /// What a frame that surveys the game's images adds. Empty when there are none.
  std::vector<PassTime> occasional;
};

/// What the driver's compiler says of one pass, by the driver's own names.
struct PassStatistics {
  std::string name;
  std::vector<std::pair<std::string, double>> values;
};

/// A float image that a game drew for a frame.
struct DrawnImage {
  Image light;
  /// The part of it that was drawn. When empty, all of it.
  Extent drawn;
};

/// Runs plans on a Vulkan device with no window, through the same renderer as the layer. One thread at a time
/// may use it. Every failure is an Error.
class Headless {
 public:
  struct Options {
    /// Part of a device's name. When empty, the fastest kind of device.
    std::string device;
    /// Runs under the Khronos validation layer, with synchronization checks; a finding is an Error.
    bool validate = false;
  };

  explicit Headless(const Options& options);
  ~Headless();

  std::string device_name() const;

  /// Processes one frame. `frame` holds the signal that `plan.source` describes, and is stored as a game
  /// would store it: in 8 or 10 bits, or else as floating point. The result holds the signal of
  /// `plan.target`. Without `elapsed_seconds` the frame stands alone; with it, it follows the one before.
  Image render(const Plan& plan, const Image& frame, std::optional<double> elapsed_seconds = std::nullopt);

  /// The candidates for the scene buffer of the frames to come, in the order in which they were drawn.
  void offer(const std::vector<DrawnImage>& images);
  /// As `render`, for a frame that has been on screen until the scene buffer was found and learned.
  Image render_settled(const Plan& plan, const Image& frame);
  SceneStatus scene_status() const;
  /// Of the last frame that was metered. One that stands alone always is.
  std::optional<Reached> reached();

  /// Times each pass in `repeats` frames.
  FrameTimes time(const Plan& plan, const Image& frame, int repeats);
  /// The device memory that the last plan took, without the source and the target.
  uint64_t memory_bytes() const;
  /// Compiles the plan and runs nothing. Needs VK_KHR_pipeline_executable_properties.
  std::vector<PassStatistics> statistics(const Plan& plan);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace hdrlift
