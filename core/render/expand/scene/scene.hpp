#pragma once

#include "core/render/picture.hpp"

namespace hdrlift {

/// The readable buffers of a plan that reads the scene: what the survey found, the part of the frame that the
/// scene explains, and the image for a capture.
inline constexpr const char* kSurveyResource = "scene survey";
inline constexpr const char* kVerdictResource = "scene verdict";
inline constexpr const char* kKeptSceneResource = "scene capture";

/// What the expansion's own passes bind. If nothing is read, it is as small as can be.
struct SceneResources {
  bool reads = false;
  Binding exposure, ink;
};

/// Adds the passes that find the true light of an SDR game, if the settings ask for it. A
/// SceneReader feeds them from frame to frame; without one they find nothing.
SceneResources plan_scene(const PlanInput& input, Plan& plan);

/// The image in the buffer kKeptSceneResource. Empty when the frame had no candidate.
Image read_kept_scene(const std::byte* data, Extent size);

}  // namespace hdrlift
