#include <malloc.h>

#include <filesystem>
#include <thread>

#include "tests/harness/layer_fixture.hpp"
#include "tests/harness/still_scene.hpp"
#include "tests/support/process.hpp"
#include "tools/bench/workloads.hpp"

namespace hdrlift::test {
namespace {

struct Usage {
  ptrdiff_t descriptors = count("/proc/self/fd");
  ptrdiff_t threads = count("/proc/self/task");
  int objects = live_objects();
  double heap_kb = static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd) / 1024;

  static ptrdiff_t count(const char* folder) {
    return std::distance(std::filesystem::directory_iterator(folder), {});
  }
};

class Endurance : public LayerFixture {
 protected:
  void SetUp() override {
    LayerFixture::SetUp();
    validation = Validation::none;
    display.keeps_frames = false;
    setenv("HDRLIFT_LOG", "warning", 1);
  }

  /// Runs `step` to warm up, and then `count` times, over which nothing may grow.
  void expect_flat(int count, double heap_kb_allowed, const std::function<void()>& step) {
    const auto repeat = [&](int times) {
      for (int done = 0; done < times; ++done) step();
      display.swapchains.clear();
      if (game) vkDeviceWaitIdle(game->device());
    };
    const int round = count / 20;
    repeat(2 * round);
    const Usage before;
    // A leak is caught before it can take the machine's memory.
    constexpr double kRunawayKb = 50'000;
    for (int done = 0; done < count && Usage().heap_kb - before.heap_kb < kRunawayKb; done += round)
      repeat(round);
    // The driver's threads open cache files for a moment, and a joined thread is listed a little longer.
    Usage after;
    for (int tries = 0; tries < 500; ++tries, after = {}) {
      if (after.descriptors <= before.descriptors && after.threads <= before.threads) break;
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    EXPECT_LE(after.descriptors, before.descriptors);
    EXPECT_LE(after.threads, before.threads);
    EXPECT_EQ(after.objects, before.objects);
    EXPECT_LT(after.heap_kb - before.heap_kb, heap_kb_allowed);
    RecordProperty("heap_growth_kb", static_cast<int>(after.heap_kb - before.heap_kb));
  }

  Window& small_window(VkSurfaceFormatKHR format = kSdr) {
    Window& made = window();
    made.info.imageFormat = format.format;
    made.info.imageColorSpace = format.colorSpace;
    made.info.imageExtent = {picture.size.width, picture.size.height};
    vk::check(made.create(), "vkCreateSwapchainKHR");
    return made;
  }

  const Image picture{{16, 8}, grey(0.5)};
};

TEST_F(Endurance, AThousandRecreations) {
  start("");
  Window& made = small_window();
  expect_flat(1000, 256, [&] {
    ASSERT_EQ(made.create(), VK_SUCCESS);
    ASSERT_EQ(made.show(picture), VK_SUCCESS);
    display.present_results.clear();
    display.swapchains.clear();
  });
}

TEST_F(Endurance, TwoHundredInstances) {
  expect_flat(200, 256, [&] {
    start();
    ASSERT_EQ(small_window().show(picture), VK_SUCCESS);
    stop();
  });
}

// Mesa 22.3's lavapipe compiles a shader again for each dispatch, and leaks it, when the value of a uniform
// lets it unroll a loop or drop half of the code.
TEST_F(Endurance, NoPassLeaksFromFrameToFrame) {
  const std::string graded = "grade.bloom=true;grade.adaptation=true;grade.exposure_stops=0.5;";
  const std::vector<std::pair<VkSurfaceFormatKHR, std::string>> setups{
      {kSdr, ""},
      {kSdr, "expand.method=curve"},
      {kSdr, "display.peak_nits=203"},
      {kSdr, graded + "expand.preset=vivid;expand.hud_rects=[[0, 0, 0.5, 0.5]];output.view=nits"},
      {kHdr10, ""},
      {kHdr10, "tonemap.source_peak_nits=300"},
      {kScrgb, graded + "tonemap.operator=agx;output.simulate=true"}};
  options.instance_extensions.push_back(VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME);
  for (const auto& [format, settings] : setups) {
    SCOPED_TRACE(settings);
    start(settings + ";output.notice=false");
    Window& made = small_window(format);
    expect_flat(100, 256, [&] { ASSERT_EQ(made.show(picture), VK_SUCCESS); });
  }
}

TEST_F(Endurance, NorDoesOneLeakWhileTheSceneIsRead) {
  const Image signal = workload_frame({.source = {.size = {96, 54}}}, stand_in_scene());
  for (const std::string settings : {"", "expand.protect_hud=false"}) {
    SCOPED_TRACE(settings);
    start(settings + ";output.notice=false");
    Window& made = window();
    made.info.imageExtent = {signal.size.width, signal.size.height};
    vk::check(made.create(), "vkCreateSwapchainKHR");
    StillScene scene(*game, made, signal, StillScene::Fate::kept);
    const auto is_read = [] { return contains(run_hdrlift({"status"}).out, "read from rgba16f-96x54-1"); };
    for (int count = 0; count < 60; ++count) {
      ASSERT_EQ(scene.show(), VK_SUCCESS);
      std::this_thread::sleep_for(std::chrono::milliseconds(15));
    }
    ASSERT_TRUE(is_read());
    expect_flat(300, 256, [&] { ASSERT_EQ(scene.show(), VK_SUCCESS); });
  }
}

TEST_F(Endurance, TwentyThousandFrames) {
  start("output.notice=false");
  Window& made = small_window();
  expect_flat(20000, 64, [&] { ASSERT_EQ(made.show(picture), VK_SUCCESS); });
}

TEST_F(Endurance, EverySizeFromOnePixelTo8kWorks) {
  display.keeps_frames = true;
  start("output.notice=false");
  Window& made = window();
  made.info.minImageCount = 1;
  for (const Extent size :
       std::vector<Extent>{{1, 1}, {1, 777}, {777, 1}, {3, 5}, {255, 257}, {1367, 769}, {7680, 4320}}) {
    made.info.imageExtent = {size.width, size.height};
    ASSERT_EQ(made.create(), VK_SUCCESS);
    ASSERT_EQ(made.show(Image(size, grey(0.4))), VK_SUCCESS);
    const double exact = exact_hdr10(Image({1, 1}, grey(0.4))).at(0, 0).g;
    EXPECT_LT(largest_difference(shown(), Image(size, grey(exact))) * 1023, 1.1)
        << size.width << "x" << size.height;
    display.frames.clear();
  }
}

TEST_F(Endurance, APresentIsOneSubmitWithNoAllocationRecordingOrWait) {
  explicit_layer = "VK_LAYER_HDRLIFT_faulty";
  start("output.notice=false");
  Window& made = small_window();
  const auto show = [&] {
    made.show(picture);
    vkQueueWaitIdle(made.queue->get());
  };
  for (int frame = 0; frame < 20; ++frame) show();
  const auto counts = [] {
    return std::array{own_allocation_count(), own_call_count("BeginCommandBuffer"),
                      own_call_count("WaitForFences"), own_call_count("CreateFence"),
                      own_call_count("AllocateMemory")};
  };
  const auto before = counts();
  const int submits = own_call_count("QueueSubmit");
  for (int frame = 0; frame < 50; ++frame) show();
  EXPECT_GT(before[0], 0);
  EXPECT_EQ(counts(), before);
  EXPECT_EQ(own_call_count("QueueSubmit") - submits, 50);
}

}  // namespace
}  // namespace hdrlift::test
