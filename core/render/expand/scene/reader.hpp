#pragma once

#include <atomic>
#include <mutex>

#include "core/base/errand.hpp"
#include "core/render/expand/scene/block.hpp"
#include "core/render/expand/scene/chooser.hpp"
#include "core/render/expand/scene/fade.hpp"
#include "core/render/renderer.hpp"

namespace hdrlift {

/// Feeds the scene passes of one Renderer from frame to frame: it opens the chosen image, has others surveyed
/// now and then, and learns from the results on a thread of its own. It must be destroyed before the device
/// and the supply. One thread at a time may call `prepare`, and any thread `status`.
class SceneReader {
 public:
  enum class Pace {
    /// `prepare` never waits.
    real_time,
    /// `prepare` learns from each survey itself, so that the same frames give the same pictures.
    in_step,
  };

  explicit SceneReader(Pace pace = Pace::real_time) : pace_(pace) {}

  /// Adds the frame's images and numbers to `request`, which must go to `renderer` before the next call.
  /// Throws what the supply does.
  void prepare(SceneSupply& supply, const Job& job, Renderer& renderer, FrameRequest& request);
  SceneStatus status() const;

 private:
  /// Of one round of the Chooser, which belongs to the errand while it is `learning`.
  enum class Phase { resting, gathering, surveying, learning };

  void advance(SceneSupply& supply, const Job& job, bool surveyed);
  void send_survey(SceneSupply& supply, const Job& job);
  void adopt();
  /// Returns why the leader's light cannot be used in this frame, or null.
  const char* open_leader(SceneSupply& supply, const Plan& plan);
  uint32_t guest_for(SceneSupply& supply, const SceneOffer& offer);
  void ask_for_copies(SceneSupply& supply);

  const Pace pace_;
  SceneOptions options_;
  Chooser chooser_;
  Phase phase_ = Phase::resting;
  double rest_seconds_ = 0;
  bool saw_nothing_ = false;
  uint32_t frames_gathering_ = 0;
  std::vector<Trial> trials_;
  std::optional<Readback> survey_;

  /// The chooser's leader, as it last was.
  std::optional<Trial> leader_;
  bool chosen_ = false;
  /// The model that is read with, and the latest, which it approaches.
  Learned learned_, goal_;
  /// A bit for each recent frame, set where the leader was there.
  uint32_t attendance_ = 0;

  Fade fade_;
  glsl::Scene block_{};
  std::array<GuestImage, kMostGuests> guests_{};
  std::array<const SceneOffer*, kMostGuests> opened_{};

  /// Of the latest frame: why its light is not read, and whether it came from a copy.
  std::atomic<const char*> hindrance_ = "the game has shown no frame yet.";
  std::atomic<bool> copied_ = false;
  mutable std::mutex status_mutex_;
  SceneStatus status_;
  /// Last, so that it has ended before anything else is destroyed.
  Errand errand_{"hdrlift-scene"};
};

}  // namespace hdrlift
