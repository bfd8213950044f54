#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/render/expand/scene/supply.hpp"

/// VK_LAYER_HDRLIFT_probed is hdrlift with a probe in place of the SceneReader. In each frame it wants and
/// opens the first roles on offer, and samples one texel of each in the frame's own submit. One thread at a
/// time may present, and to one swapchain in each call.
#pragma GCC visibility push(default)
namespace hdrlift::test {

struct Probed {
  SceneOffer offer;
  /// Nothing when the offer could not be opened.
  std::optional<std::array<float, 4>> texel;
};

struct ProbedFrame {
  std::string obstacle;
  std::vector<Probed> offers;
};

/// Waits for the frames that were presented since the last call, and returns them.
std::vector<ProbedFrame> take_probed_frames();
/// Whether it asks for thumbnails, and not for copies that would do for a picture.
bool& probe_wants_thumbnails();
/// Frees the probe's objects, before a device is destroyed.
void end_probing();

}  // namespace hdrlift::test
#pragma GCC visibility pop
