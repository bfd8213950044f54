// The most device memory that hdrlift holds beyond the proxies, as the test display beneath it counts. That
// is from the first frame on, through the search, until rivals have been tried beside the chosen image.
#include "core/base/text.hpp"
#include "tests/harness/display/test_display.hpp"
#include "tests/harness/still_scene.hpp"
#include "tests/tracking/cost/costs.hpp"
#include "tools/bench/workloads.hpp"

namespace hdrlift::test {
namespace {

constexpr Extent k4k{3840, 2160};
constexpr int kRivals = 4;
constexpr int kFramesAt4k = 45;

void report_peak(const char* what, StillScene::Fate fate, double least_mb, double target_mb) {
  test_display().keeps_frames = false;
  Game game = start_game(
      "output.simulate=false;output.notice=false",
      {.layers = {"VK_LAYER_TEST_display"}, .own_calls = [] { return std::make_shared<GamesOwnCalls>(); }});
  Window window(game);
  window.info.imageExtent = {k4k.width, k4k.height};
  vk::check(window.create(), "vkCreateSwapchainKHR");
  StillScene scene(game, window, workload_frame({.source = {.size = k4k}}, stand_in_scene()), fate, kRivals);
  take_peak_memory_bytes();
  for (int count = 0; count < kFramesAt4k; ++count) vk::check(scene.show(), "vkQueuePresentKHR");

  VkMemoryRequirements proxy{};
  vkGetImageMemoryRequirements(game.device(), window.images.front(), &proxy);
  const double megabytes =
      static_cast<double>(take_peak_memory_bytes() - proxy.size * window.images.size()) / 1e6;
  if (megabytes < least_mb)
    throw Error("{}: with {:.1f} MB, hdrlift cannot have been at work", what, megabytes);
  print_figure(what, strf("{:.1f} MB", megabytes), strf("{}", target_mb), megabytes <= target_mb);
}

}  // namespace

void report_video_memory() {
  report_peak("Video memory at 4K, with the scene read in place", StillScene::Fate::kept, kRivals, 16);
  report_peak("Video memory at 4K, with the scene copied", StillScene::Fate::overwritten,
              8e-6 * static_cast<double>(k4k.pixels()), 80);
}

}  // namespace hdrlift::test
