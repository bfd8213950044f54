#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/display/detector.hpp"
#include "core/image/capture.hpp"
#include "core/image/reached.hpp"
#include "core/image/scene_status.hpp"
#include "core/settings/loader.hpp"

namespace hdrlift {

struct WindowStatus {
  /// "expand", "tonemap", "simulate" or "untouched".
  std::string mode;
  /// Why the window is untouched, and what to do about it.
  std::string reason;
  Extent size;
  std::string game_format;
  std::string output_format;
  DetectedDisplay display;
  uint64_t frames = 0;
  /// Recent means for one frame: the passes on the GPU, and the layer's work in present.
  std::optional<double> gpu_ms;
  std::optional<double> cpu_us;
  /// Of a recent frame that hdrlift wrote.
  std::optional<Reached> reached;
  /// Only for a window that is expanded.
  std::optional<SceneStatus> scene;
};

struct GameStatus {
  GameIdentity game;
  LoadedSettings settings;
  std::vector<WindowStatus> windows;
};

/// What a running game offers to the `hdrlift` command. The layer implements it, and its one background
/// thread makes every call. A request that cannot be met throws Error.
class Game {
 public:
  /// Gets the frame, or null and the reason.
  using CaptureHandler = std::function<void(const Capture* capture, const std::string& problem)>;

  virtual ~Game() = default;
  virtual GameStatus status() = 0;
  /// Applies "key=value" assignments over every other source until the game ends: all of them, or none.
  virtual void set(const std::vector<std::string>& assignments) = 0;
  /// Forgets what `set` did to these keys, so that the files decide again.
  virtual void unset(const std::vector<std::string>& keys) = 0;
  /// Captures the next frame, and calls `handler` once, later, on the same thread. Its scene buffer
  /// is as large again, so it comes only `with_scene`.
  virtual void capture(bool with_scene, CaptureHandler handler) = 0;
};

}  // namespace hdrlift
