#include <gtest/gtest.h>
#include <wayland-client.h>

#include <atomic>
#include <thread>

#include "core/display/detector.hpp"
#include "tests/display/fixtures.hpp"
#include "tests/display/mock_compositor.hpp"

namespace hdrlift::test {
namespace {

using Kind = MockMonitor::Kind;

/// A game with the layer's feedback on its surface.
struct Scene {
  explicit Scene(std::vector<MockMonitor> monitors, int color_version = 1)
      : compositor(std::move(monitors), color_version),
        feedback(SurfaceFeedback::open(game.display, game.surface)) {}

  /// Returns how many of the polls said that the report had changed.
  int present(int frames) {
    int changes = 0;
    for (int frame = 0; frame < frames; ++frame) {
      changes += feedback->poll();
      game.commit();
      compositor.settle();
    }
    return changes;
  }
  DetectedDisplay detect() const { return DisplayDetector().detect({}, feedback->report()); }

  MockCompositor compositor;
  GameWindow game;
  std::unique_ptr<SurfaceFeedback> feedback;
};

auto open_files() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {});
}

TEST(Feedback, HasTheMonitorsValuesBeforeTheFirstFrame) {
  const Scene scene({{.black = 0.02, .peak = 1400, .full_frame = 350, .primaries = kDisplayP3}});
  ASSERT_TRUE(scene.feedback);
  EXPECT_EQ(scene.detect().display, (Display{1400, 350, 0.02, 203, kDisplayP3, 1}));
  EXPECT_EQ(scene.detect().sources.peak, "compositor");
}

TEST(Feedback, FollowsTheBrightnessSliderDownToAHeadroomOfOneWithinThreeFrames) {
  Scene scene({MockMonitor{}});
  scene.present(4);
  for (const uint32_t reference : {100U, 400U, 800U}) {
    scene.compositor.change_monitor(0, {.reference = reference});
    EXPECT_EQ(scene.present(3), 1);
    const Display display = scene.detect().display;
    EXPECT_DOUBLE_EQ(display.headroom(), 800.0 / reference);
    EXPECT_DOUBLE_EQ(display.peak_nits * display.signal_scale, 203 * 800.0 / reference);
    EXPECT_TRUE(scene.feedback->report().hdr);
  }
  EXPECT_EQ(scene.present(30), 0);
}

TEST(Feedback, KeepsUpWithASliderThatMovesOnEveryFrame) {
  Scene scene({MockMonitor{}});
  for (uint32_t reference = 100; reference <= 130; ++reference) {
    scene.compositor.change_monitor(0, {.reference = reference});
    scene.present(1);
  }
  EXPECT_NEAR(*scene.feedback->report().reference_nits, 130, 4);
  scene.present(5);
  EXPECT_EQ(scene.feedback->report().reference_nits, 130);
}

TEST(Feedback, FollowsHdrBeingTurnedOffAndOn) {
  Scene scene({MockMonitor{}});
  scene.compositor.change_monitor(0, sdr_monitor());
  scene.present(3);
  EXPECT_FALSE(scene.feedback->report().hdr);
  EXPECT_EQ(scene.detect().display.headroom(), 1);
  scene.compositor.change_monitor(0, {});
  scene.present(3);
  EXPECT_EQ(scene.detect().display.peak_nits, 800);
}

TEST(Feedback, TellsHdrFromSdrByHeadroomWhenTheCurveDoesNot) {
  const auto is_hdr = [](const MockMonitor& monitor) { return Scene({monitor}).feedback->report().hdr; };
  EXPECT_TRUE(is_hdr(kwin_monitor(1000, 250)));
  EXPECT_FALSE(is_hdr(kwin_monitor(200, 200)));
  EXPECT_TRUE(is_hdr({.kind = Kind::linear, .encoding_max = 80, .reference = 203, .peak = 600}));
  // An HDR panel in SDR mode, whose peak an 80-nit signal cannot reach.
  EXPECT_FALSE(is_hdr({.kind = Kind::gamma22, .encoding_max = 80, .reference = 80, .peak = 417}));
  EXPECT_TRUE(is_hdr({.reference = 0, .peak = 0}));
}

TEST(Feedback, TakesTheEdidOfTheWindowsMonitorInPlaceOfMuttersTenThousand) {
  plug_in("DP-1", make_edid({.product_code = 1, .codes = {160, 128}}));
  plug_in("HDMI-A-1", make_edid({.product_code = 2, .codes = {128, 96}}));
  Scene scene({mutter_monitor("DP-1"), mutter_monitor("HDMI-1")});
  EXPECT_EQ(scene.detect().display.peak_nits, 800) << "the dimmer, until a frame has been shown";
  scene.present(3);
  EXPECT_EQ(scene.detect().display.peak_nits, 1600);
  EXPECT_EQ(scene.detect().sources.peak, "edid");
  EXPECT_EQ(scene.detect().sources.black, "default");

  scene.compositor.move_surfaces_to(1);
  EXPECT_EQ(scene.present(10), 1);
  EXPECT_EQ(scene.feedback->report().connector, "HDMI-1");
  EXPECT_EQ(scene.detect().display.peak_nits, 800);
}

TEST(Feedback, FollowsAWindowToAnotherMonitorWithinThreeFrames) {
  Scene scene({{.peak = 1400}, {.connector = "DP-2", .peak = 400}});
  scene.present(4);
  scene.compositor.move_surfaces_to(1);
  scene.present(3);
  EXPECT_EQ(scene.detect().display.peak_nits, 400);
  EXPECT_EQ(scene.feedback->report().connector, "DP-2");
}

TEST(Feedback, TouchesNothingOfTheGamesOrTheDriversAndLeavesNothingBehind) {
  Scene scene({MockMonitor{}});
  for (uint32_t peak = 500; peak < 510; ++peak) {
    scene.compositor.change_monitor(0, {.peak = peak});
    scene.present(4);
  }
  EXPECT_EQ(scene.compositor.count("wp_color_manager_v1.get_surface"), 0);
  EXPECT_EQ(scene.compositor.count("bind wl_output"), 1) << "the game's own";
  EXPECT_EQ(scene.compositor.count("bind zxdg_output_manager_v1 2"), 1);
  EXPECT_EQ(scene.compositor.count("wl_surface.commit"), 40);
  EXPECT_EQ(scene.compositor.live_objects("wp_image_description"), 0);

  scene.feedback.reset();
  scene.game.commit();
  EXPECT_EQ(scene.compositor.live_objects("wp_") + scene.compositor.live_objects("zxdg_"), 0);
  EXPECT_GE(wl_display_roundtrip(scene.game.display), 0);
}

TEST(Feedback, LeavesTheGamesEventsForTheGame) {
  Scene scene({MockMonitor{}});
  static constexpr wl_callback_listener kListener{[](void* done, wl_callback* callback, uint32_t) {
    *static_cast<bool*>(done) = true;
    wl_callback_destroy(callback);
  }};
  bool done = false;
  wl_callback_add_listener(wl_display_sync(scene.game.display), &kListener, &done);
  scene.present(3);
  EXPECT_FALSE(done);
  wl_display_dispatch_pending(scene.game.display);
  EXPECT_TRUE(done);
}

TEST(Feedback, WorksWhileAnotherThreadReadsTheSocket) {
  Scene scene({MockMonitor{}});
  std::atomic<bool> running = true;
  std::thread events([&] {
    while (running) wl_display_roundtrip(scene.game.display);
  });
  for (uint32_t peak = 500; peak < 520; ++peak) {
    scene.compositor.change_monitor(0, {.peak = peak});
    for (int frame = 0; frame < 10000 && scene.feedback->report().peak_nits != peak; ++frame) {
      scene.present(1);
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
    EXPECT_EQ(scene.feedback->report().peak_nits, peak);
  }
  running = false;
  events.join();
}

TEST(Feedback, SpeaksVersionOneToANewerCompositor) {
  Scene scene({MockMonitor{}}, 2);
  EXPECT_EQ(scene.feedback->report().peak_nits, 800);
  EXPECT_EQ(scene.compositor.count("bind wp_color_manager_v1 1"), 1);
}

TEST(Feedback, IsAbsentWithoutColourManagement) {
  const Scene scene({MockMonitor{}}, 0);
  EXPECT_FALSE(scene.feedback);
  EXPECT_GE(wl_display_roundtrip(scene.game.display), 0);
}

TEST(Feedback, NeverWaitsAtPresentForACompositorThatIsBusy) {
  Scene scene({MockMonitor{}});
  scene.compositor.change_monitor(0, {.peak = 500});
  scene.compositor.freeze(true);
  EXPECT_EQ(scene.present(10), 0);
  scene.compositor.freeze(false);
  scene.present(4);
  EXPECT_EQ(scene.feedback->report().peak_nits, 500);
}

TEST(Feedback, IsInSdrUntilALateFirstAnswerComes) {
  Scene scene({MockMonitor{}});
  scene.compositor.freeze(true);
  scene.feedback =
      SurfaceFeedback::open(scene.game.display, scene.game.surface, std::chrono::milliseconds(1));
  ASSERT_TRUE(scene.feedback);
  EXPECT_FALSE(scene.feedback->report().hdr);
  scene.compositor.freeze(false);
  EXPECT_GE(scene.present(5), 1);
  EXPECT_TRUE(scene.feedback->report().hdr);
  EXPECT_EQ(scene.feedback->report().peak_nits, 800);
}

TEST(Feedback, KeepsItsReportWhenADescriptionFailsOrTheCompositorGoes) {
  Scene scene({MockMonitor{}});
  scene.present(4);
  scene.compositor.change_monitor(0, {.kind = Kind::fails});
  EXPECT_EQ(scene.present(5), 0);
  EXPECT_EQ(scene.compositor.count("wp_image_description_v1.get_information"), 1);
  scene.compositor.disconnect_clients();
  EXPECT_EQ(scene.present(5), 0);
  EXPECT_EQ(scene.feedback->report().peak_nits, 800);
}

TEST(Feedback, StartsInSdrWhenTheFirstDescriptionFails) {
  Scene scene({{.kind = Kind::fails}});
  EXPECT_FALSE(scene.feedback->report().hdr);
  scene.compositor.change_monitor(0, {});
  scene.present(3);
  EXPECT_TRUE(scene.feedback->report().hdr);
}

TEST(Feedback, TakesAnIccProfileOrANewerCurveForSdrAndLeaksNoFile) {
  for (const Kind kind : {Kind::icc, Kind::fails_as_too_new}) {
    Scene scene({MockMonitor{}});
    const auto files = open_files();
    scene.compositor.change_monitor(0, {.kind = kind});
    scene.present(3);
    EXPECT_FALSE(scene.feedback->report().hdr);
    EXPECT_EQ(open_files(), files);
  }
}

}  // namespace
}  // namespace hdrlift::test
