#include <rapidcheck.h>

#include <set>

#include "tests/harness/layer_fixture.hpp"
#include "tests/harness/still_scene.hpp"
#include "tests/support/process.hpp"
#include "tools/bench/workloads.hpp"

namespace hdrlift::test {
namespace {

/// Fails one thing at a time, until a run gets through without meeting its fault.
class Faults : public LayerFixture {
 protected:
  /// A game's whole life. After an error it tries that step again, as the specification allows.
  void play(const std::string& settings) {
    try {
      start(settings);
    } catch (const vk::Failure& failure) {
      EXPECT_EQ(failure.result(), VK_ERROR_OUT_OF_HOST_MEMORY) << failure.what();
      start(settings);
    }
    play_window();
    stop();
  }

  void play_window() {
    Window& made = window();
    made.info.imageExtent = {16, 8};
    create(made);
    for (int frame = 0; frame < 2; ++frame) show(made);
    windows.clear();
  }

  static void create(Window& made) {
    const VkResult result = made.create();
    if (result == VK_SUCCESS) return;
    EXPECT_EQ(result, VK_ERROR_OUT_OF_HOST_MEMORY);
    vk::check(made.create(), "the second vkCreateSwapchainKHR");
  }

  void show(Window& made) {
    const uint32_t index = made.acquire();
    made.draw(index, &picture);
    VkResult result = made.present(index);
    // This error promises that nothing has happened, to the semaphores least of all.
    if (result == VK_ERROR_OUT_OF_HOST_MEMORY) result = made.present(index);
    if (result == VK_ERROR_OUT_OF_DATE_KHR) {
      create(made);
      result = made.show(picture);
    }
    ASSERT_EQ(result, VK_SUCCESS);
    const bool is_hdr = display.frames.back().format.colorSpace != kSdr.colorSpace;
    EXPECT_LT(is_hdr ? code_error(picture) : largest_difference(shown(), picture) * 255, is_hdr ? 1.6 : 0.01);
  }

  /// Returns what was made to fail.
  std::multiset<std::string> sweep(void (*arm)(int), const std::function<void()>& body) {
    std::multiset<std::string> failed;
    for (int skipped = 0; !HasFailure(); ++skipped) {
      display.frames.clear();
      arm(skipped);
      body();
      const std::string fault = end_faults();
      if (fault.empty()) break;
      EXPECT_FALSE(HasFailure()) << "with fault " << skipped << ", in " << fault;
      failed.insert(fault);
    }
    return failed;
  }

  const Image picture{{16, 8}, Rgb{0.4, 0.2, 0.6}};
};

TEST_F(Faults, EachVulkanCallFailsInTurn) {
  validation = Validation::none;
  const auto failed = sweep(fail_call, [&] { play(""); });
  for (const char* function :
       {"CreateInstance", "CreateSwapchainKHR", "AllocateMemory", "CreateComputePipelines",
        "BeginCommandBuffer", "QueueSubmit", "QueuePresentKHR", "WaitForFences"}) {
    EXPECT_TRUE(failed.contains(function)) << function;
  }
}

TEST_F(Faults, ValidationFindsNothingAfterAFailedPresent) {
  for (const Validation place : {Validation::above, Validation::beneath}) {
    validation = place;
    for (int skipped = 0; !HasFailure(); ++skipped) {
      start();
      Window& made = window();
      made.info.imageExtent = {16, 8};
      create(made);
      fail_call(skipped);
      show(made);
      const std::string fault = end_faults();
      SCOPED_TRACE(fault);
      // Validation 1.3.239 takes a submit that failed for one that was made.
      if (fault == "QueueSubmit" && place == Validation::beneath) {
        windows.clear();
        game.reset();
      }
      stop();
      if (!fault.empty()) continue;
      EXPECT_GT(skipped, 5);
      break;
    }
  }
}

// The search makes thousands of allocations, most of them in loops, so the later ones are taken in strides.
TEST_F(Faults, AllocationsFailWhileASceneIsFoundAndRead) {
  validation = Validation::none;
  explicit_layer = "VK_LAYER_HDRLIFT_faulty";
  Image signal = workload_frame({.source = {.size = {64, 36}}}, stand_in_scene());
  signal.at(0, 35) = grey(0.4);
  int faults = 0;
  for (int skipped = 0; !HasFailure(); skipped += 1 + skipped / 10) {
    start("output.notice=false;output.dither=false;expand.deband=false");
    Window& made = window();
    made.info.imageExtent = {signal.size.width, signal.size.height};
    create(made);
    StillScene scene(*game, made, signal, StillScene::Fate::overwritten, 1);
    for (size_t count = 0; count < made.images.size(); ++count) ASSERT_EQ(scene.show(), VK_SUCCESS);
    fail_allocation(skipped);
    for (int count = 0; count < 12; ++count) {
      ASSERT_EQ(scene.show(), VK_SUCCESS) << skipped;
      // A mid-tone is the same whether the light is read or guessed.
      ASSERT_NEAR(shown().at(0, 35).g, exact_hdr10(signal).at(0, 35).g, 1.0 / 1023) << skipped;
    }
    if (end_faults().empty()) break;
    ++faults;
  }
  EXPECT_GT(faults, 20);
}

TEST_F(Faults, EachAllocationFailsInTurn) {
  validation = Validation::none;
  explicit_layer = "VK_LAYER_HDRLIFT_faulty";
  // Making an instance is slow, so the two halves of a game's life are swept apart.
  const auto starting = sweep(fail_allocation, [&] {
    try {
      start("");
    } catch (const vk::Failure& failure) {
      // The loader drops a layer that fails to introduce itself. That is an error only for an explicit one.
      if (failure.result() == VK_ERROR_LAYER_NOT_PRESENT) return;
      EXPECT_EQ(failure.result(), VK_ERROR_OUT_OF_HOST_MEMORY) << failure.what();
    }
    stop();
  });
  EXPECT_GT(starting.size(), 50);
  const auto playing = sweep(fail_allocation, [&] {
    // A failed present sends a device back to SDR for good.
    if (!game || contains(logged(), "going back to SDR")) {
      const GamesOwnCalls unharmed;
      start("");
    }
    play_window();
  });
  EXPECT_GT(playing.size(), 100);
}

TEST_F(Faults, ALostDeviceIsReportedAndTheGameCanStillShutDown) {
  validation = Validation::none;
  Window& made = open();
  made.show(color_sweep());
  const Image sweep = color_sweep();
  const uint32_t index = made.acquire();
  made.draw(index, &sweep);
  lose_device();
  EXPECT_EQ(made.present(index), VK_ERROR_DEVICE_LOST);
  EXPECT_EQ(call_count("QueuePresentKHR"), 2);
}

using Sequences = LayerFixture;

TEST_F(Sequences, AnyLegalOrderOfCreateAcquirePresentAndDestroyShowsTheRightFrames) {
  setenv("RC_PARAMS", "seed=7 max_success=25 max_size=80", 0);
  start();
  EXPECT_TRUE(rc::check([&] {
    windows.clear();
    const std::array pair{&window(), &window()};
    std::array<std::vector<std::pair<uint32_t, Image>>, 2> held;
    for (const int step :
         *rc::gen::container<std::vector<int>>(rc::gen::resize(100, rc::gen::inRange(0, 4000)))) {
      Window& made = *pair[step % 2];
      auto& acquired = held[step % 2];
      const int action = step / 2 % 10, choice = step / 20;
      if (action == 0 || action == 1 || !made.swapchain) {
        acquired.clear();
        if (action == 0) made.destroy();
        made.info.imageFormat = choice % 2 ? VK_FORMAT_B8G8R8A8_SRGB : kSdr.format;
        made.info.imageExtent = {1U + choice % 37, 1U + choice % 11};
        made.info.minImageCount = 2 + choice % 3;
        made.info.imageArrayLayers = choice % 7 == 6 ? 2 : 1;
        if (action != 0) RC_ASSERT(made.create() == VK_SUCCESS);
      } else if (acquired.empty() || (action < 6 && acquired.size() < made.images.size())) {
        acquired.emplace_back(
            made.acquire(),
            Image({made.info.imageExtent.width, made.info.imageExtent.height}, grey(choice / 255.0)));
        made.draw(acquired.back().first, &acquired.back().second);
      } else {
        const auto chosen = acquired.begin() + static_cast<ptrdiff_t>(choice % acquired.size());
        RC_ASSERT(made.present(chosen->first) == VK_SUCCESS);
        const bool lifted = made.info.imageArrayLayers == 1;
        RC_ASSERT((lifted ? code_error(chosen->second) : largest_difference(shown(), chosen->second) * 255) <
                  0.6);
        acquired.erase(chosen);
      }
    }
  }));
  EXPECT_GT(display.frames.size(), 50);
}

}  // namespace
}  // namespace hdrlift::test
