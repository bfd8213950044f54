#pragma once

#include "tests/display/fixtures.hpp"
#include "tests/display/mock_compositor.hpp"
#include "tests/harness/layer_fixture.hpp"

namespace hdrlift::test {

/// The real layer, between a game on a Wayland surface and the test display, with a mock compositor.
class LiveDisplay : public LayerFixture {
 protected:
  static constexpr const char* kCurve =
      "expand.method=curve;expand.deband=false;output.dither=false;output.notice=false";

  void TearDown() override;

  /// Starts the compositor and the game, whose window has no swapchain yet.
  void connect(std::vector<MockMonitor> monitors, const MockTraits& traits = {},
               const std::string& settings = kCurve);
  /// Makes a swapchain, in place of the one before, and shows a frame.
  void show_as(VkSurfaceFormatKHR format);
  /// Both of those. In HDR10, the picture holds PQ codes up to 10000 nits.
  void play(std::vector<MockMonitor> monitors, VkSurfaceFormatKHR format = kSdr);
  void frames_until(const std::function<bool()>& done);

  /// Zero while the frames are not HDR10.
  double claimed_peak() const;
  /// Waits for this peak in the metadata, in nits of signal. The frame that has it must keep to it.
  void expect_peak(double nits);
  /// The driver got the game's own swapchain, the layer described nothing, and the log has `reason`.
  void expect_left_alone(const std::string& reason);
  /// In the last frame, read as PQ.
  static double brightest();

  const Image picture = color_sweep();
  std::optional<MockCompositor> compositor;
  std::optional<GameWindow> wayland;
};

}  // namespace hdrlift::test
