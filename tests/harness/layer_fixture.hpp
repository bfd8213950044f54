#pragma once

#include <gtest/gtest.h>

#include "tests/harness/display/test_display.hpp"
#include "tests/harness/window.hpp"
#include "tests/support/captured_log.hpp"
#include "tests/support/pictures.hpp"

namespace hdrlift::test {

/// Where the validation layer is, seen from hdrlift.
enum class Validation { none, beneath, above };

/// Settings with which the output is exactly the SDR picture.
inline constexpr const char* kPlain = "expand.method=none;expand.deband=false;output.dither=false";

/// A game in this process, which runs through the real loader, hdrlift and the test display. At the end,
/// validation and the display must have found nothing, and no Vulkan object may be left.
class LayerFixture : public testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;

  /// Ends the game before, if any, and starts one with `options`, `validation` and these settings.
  Game& start(const std::string& settings = kPlain);
  /// A new window of the game, which is started if need be. It has no swapchain yet.
  Window& window(VkSurfaceKHR surface = {});
  /// The same with a swapchain of this format.
  Window& open(VkSurfaceFormatKHR format = kSdr);
  void stop();

  /// The signal of a frame that the display got. -1 is the last.
  static Image shown(int index = -1);
  /// How far the last frame is from `picture` as it looks in SDR, in 10-bit codes of HDR10.
  static double code_error(const Image& picture);
  /// Shows `picture` until `done`, for up to 20 seconds, and makes a new swapchain when told to.
  static bool show_until(Window& window, const Image& picture, const std::function<bool()>& done);
  /// What hdrlift has logged since the last call.
  std::string logged();

  GameOptions options;
  Validation validation = Validation::beneath;
  /// An explicit layer to use in place of the implicit one.
  const char* explicit_layer = nullptr;
  TestDisplay& display = test_display();
  std::optional<Game> game;
  std::list<Window> windows;

 private:
  int objects_before_ = 0;
  std::optional<CapturedLog> log_;
};

}  // namespace hdrlift::test
