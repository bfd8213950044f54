#pragma once

#include "core/render/plan.hpp"

/// What `hdrlift bench` runs.
namespace hdrlift {

struct Workload {
  std::string name;
  Plan plan;
  /// The game has a scene buffer.
  bool reads = false;
};

/// The floor, an 8-bit SDR game and an HDR10 game with no metadata, each writing HDR10. Where the settings
/// read the scene, an SDR game that has a scene buffer follows.
std::vector<Workload> make_workloads(const PlanInput& input, Extent size);

/// An SDR signal with what the passes look for: a sky that bands, a sun, textured ground and a HUD.
Image stand_in_scene();
/// The frame that `plan` reads, from an SDR signal of any size. An HDR game's highlights reach 4000 nits.
Image workload_frame(const Plan& plan, const Image& sdr_signal);
/// A scene buffer that gives this SDR signal through Reinhard's curve.
Image workload_scene(const Image& sdr_signal);

}  // namespace hdrlift
