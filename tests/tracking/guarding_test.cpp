// When the game's commands are left alone, and what happens after a failure.
#include <dlfcn.h>

#include <random>
#include <set>

#include "core/base/files.hpp"
#include "tests/support/process.hpp"
#include "tests/tracking/fixture.hpp"

namespace hdrlift::test {
namespace {

class Guarding : public TrackingFixture {
 protected:
  void SetUp() override {
    TrackingFixture::SetUp();
    validation = Validation::none;
  }

  bool is_hooked(const char* function) {
    Dl_info found{};
    EXPECT_TRUE(dladdr(reinterpret_cast<void*>(vkGetDeviceProcAddr(game->device(), function)), &found))
        << function;
    return contains(found.dli_fname, "probed_layer");
  }

  ProbedFrame play_scene() {
    Texture& scene = texture();
    return play(1, [&](const Recorder& frame) {
      frame.draw(scene, 1);
      return &scene;
    });
  }

  static Path net_file() { return state_folder() / "scene" / "test_tracking"; }

  /// Leaves the file as a start does that dies after its first frame.
  void start_and_die() {
    begin();
    EXPECT_EQ(play_scene().obstacle, "");
    const std::string left = read_file(net_file(), 1000).value();
    end();
    write_file(net_file(), left);
  }

  /// Frames that are read in place with a change of layout, and from a copy. It returns the last one's
  /// summary.
  std::string play_through_faults() {
    Window& window = windows.front();
    std::optional<Texture> scene;
    std::optional<vk::Commands> commands;
    // The layer's part of these calls may fail, but not the driver's.
    const auto as_game = [&](const auto& calls) {
      std::optional<GamesOwnCalls> own;
      if (fails_calls) own.emplace();
      calls();
    };
    as_game([&] {
      scene.emplace(game->gpu(), target_info(kHalf, kTargetUsage));
      commands.emplace(game->gpu(), 0);
    });
    std::string seen;
    for (int count = 0; count < 2; ++count) {
      uint32_t index = 0;
      as_game([&] {
        commands->begin();
        const Recorder frame{commands->get(), number};
        frame.draw(*scene, 1);
        frame.draw(*scene, 2);
        index = submit_frame(window, frame, &*scene);
      });
      VkResult result = window.present(index);
      if (result == VK_ERROR_OUT_OF_HOST_MEMORY) result = window.present(index);
      EXPECT_EQ(result, VK_SUCCESS);
      const GamesOwnCalls own;
      vkDeviceWaitIdle(game->device());
      expect_shown(number - 1, 2);
      for (const ProbedFrame& probed : take_probed_frames()) seen = summary(probed, number - 1);
      EXPECT_FALSE(contains(seen, "stale")) << seen;
    }
    return seen;
  }

  std::multiset<std::string> sweep(void (*arm)(int)) {
    std::multiset<std::string> failed;
    for (int skipped = 0; !HasFailure(); ++skipped) {
      begin();
      // The first frames compile and record what every frame needs.
      play(1, [](const Recorder&) { return nullptr; });
      arm(skipped);
      const std::string seen = play_through_faults();
      const std::string fault = end_faults();
      EXPECT_FALSE(HasFailure()) << "with fault " << skipped << ", in " << fault;
      if (!fault.empty()) {
        failed.insert(fault);
        continue;
      }
      EXPECT_EQ(seen, "1 copied, 2 in place");
      break;
    }
    return failed;
  }

  bool fails_calls = false;
};

TEST_F(Guarding, DrawsAndBindsNeverPassThroughTheLayer) {
  begin();
  EXPECT_TRUE(is_hooked("vkCmdPipelineBarrier"));
  for (const char* function :
       {"vkCmdDraw", "vkCmdDrawIndexed", "vkCmdDrawIndirect", "vkCmdDispatch", "vkCmdBindPipeline",
        "vkCmdBindDescriptorSets", "vkCmdBindVertexBuffers", "vkCmdPushConstants"}) {
    EXPECT_FALSE(is_hooked(function)) << function;
  }
}

TEST_F(Guarding, WithReadingOffNoCommandPassesThroughTheLayer) {
  begin("expand.scene=off");
  for (const char* function :
       {"vkCmdPipelineBarrier", "vkCmdBeginRendering", "vkCmdSetViewport", "vkCmdCopyImage",
        "vkBeginCommandBuffer", "vkQueueSubmit", "vkAllocateMemory"}) {
    EXPECT_FALSE(is_hooked(function)) << function;
  }
  EXPECT_PRED2(contains, play_scene().obstacle, "Start the game again");
}

TEST_F(Guarding, OnAnX11DesktopNoCommandPassesThroughTheLayer) {
  setenv("DISPLAY", ":none", 1);
  begin();
  EXPECT_FALSE(is_hooked("vkCmdPipelineBarrier"));
  EXPECT_PRED2(contains, play_scene().obstacle, "SDR mode");
}

TEST_F(Guarding, ASparseImageIsNeverRead) {
  begin();
  // It needs no memory for barriers. This driver takes the flag without having the feature.
  VkImageCreateInfo info = target_info(kHalf, kTargetUsage | VK_IMAGE_USAGE_STORAGE_BIT);
  info.flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT;
  Texture& scene = texture();
  scene.view = {};
  scene.image = vk::make(game->gpu(), info);
  const ProbedFrame last = play(1, [&](const Recorder& frame) {
    frame.move(scene, kGeneral);
    frame.move(scene, kSampled);
    return nullptr;
  });
  ASSERT_EQ(summary(last, 0), "never");
  EXPECT_PRED2(contains, last.offers[0].offer.obstacle, "sparse");
}

TEST_F(Guarding, AnUnknownExtensionIsNamedAndNothingIsFollowed) {
  options.device_extensions.push_back("VK_TEST_unheard_of");
  begin();
  EXPECT_FALSE(is_hooked("vkCmdPipelineBarrier"));
  EXPECT_PRED2(contains, play_scene().obstacle, "VK_TEST_unheard_of");
  EXPECT_PRED2(contains, logged(), "VK_TEST_unheard_of");
}

TEST_F(Guarding, TwoEarlyDeathsInARowTurnReadingOffUntilTheFileIsDeleted) {
  start_and_die();
  start_and_die();
  logged();
  begin();
  EXPECT_FALSE(is_hooked("vkCmdPipelineBarrier"));
  const std::string obstacle = play_scene().obstacle;
  EXPECT_PRED2(contains, obstacle, "twice in a row");
  EXPECT_PRED2(contains, obstacle, "delete " + net_file().string());
  EXPECT_PRED2(contains, logged(), obstacle);
  std::filesystem::remove(net_file());
  begin();
  EXPECT_EQ(play_scene().obstacle, "");
}

TEST_F(Guarding, AnOrderlyEndBetweenTwoDeathsClearsTheCount) {
  start_and_die();
  begin();
  play_scene();
  end();
  start_and_die();
  begin();
  EXPECT_EQ(play_scene().obstacle, "");
}

TEST_F(Guarding, ALostDeviceTurnsReadingOffForTheNextStart) {
  begin();
  play_scene();
  const uint32_t index = submit_frame(windows.front(), record());
  lose_device();
  EXPECT_EQ(windows.front().present(index), VK_ERROR_DEVICE_LOST);
  end();
  reset_test_display();
  begin();
  EXPECT_PRED2(contains, play_scene().obstacle, "the GPU was lost");
}

TEST_F(Guarding, EachVulkanCallFailsInTurn) {
  fails_calls = true;
  const auto failed = sweep(fail_call);
  for (const char* function :
       {"CreateImage", "CreateImageView", "AllocateMemory", "CreateCommandPool", "QueueSubmit"})
    EXPECT_TRUE(failed.contains(function)) << function;
}

TEST_F(Guarding, EachAllocationFailsInTurn) {
  EXPECT_GT(sweep(fail_allocation).size(), 20);
}

TEST_F(Guarding, AFrameThatCannotBeSubmittedLeavesItsImageAsItWas) {
  validation = Validation::above;
  begin();
  Texture& scene = texture();
  const auto drawing = [&](const Recorder& frame) {
    frame.draw(scene, 1);
    return &scene;
  };
  Window& window = windows.front();
  const int images = static_cast<int>(window.images.size());
  play(images, drawing);
  const Recorder frame = record();
  const uint32_t index = submit_frame(window, frame, drawing(frame));
  fail_calls_of("QueueSubmit", 2);
  EXPECT_EQ(window.present(index), VK_ERROR_OUT_OF_DATE_KHR);
  expect_shown(0, 1);
}

TEST_F(Guarding, AFirstFrameThatCannotBeRecordedIsBlack) {
  validation = Validation::beneath;
  begin();
  const uint32_t index = submit_frame(windows.front(), record());
  fail_calls_of("CreateCommandPool", 2);
  EXPECT_EQ(windows.front().present(index), VK_ERROR_OUT_OF_DATE_KHR);
  // Opaque black in A2B10G10R10, which fresh memory is not.
  const std::vector<uint32_t> black(kSize.pixels(), 0xC0000000);
  EXPECT_TRUE(std::ranges::equal(display.frames.back().texels, std::as_bytes(std::span(black))));
}

/// A model of the frames: each image holds the tag of its last write, and a read ends a content.
TEST_F(Guarding, RandomStreamsOfCommandsAgreeWithAModel) {
  validation = Validation::beneath;
  begin();
  constexpr size_t kImages = 3;
  while (textures.size() < kImages) texture();
  std::mt19937 random(15);  // NOLINT(cert-msc32-c,cert-msc51-cpp): a failure has to repeat
  int copies = 0;
  for (int stream = 0; stream < 40 && !HasFailure(); ++stream) {
    const auto seed = random();
    struct Expected {
      size_t image;
      int tag;
      bool read = false;
      bool lost = false;
    };
    std::vector<Expected> model;
    const auto drawing = [&](const Recorder&) {
      std::mt19937 steps(seed);
      model.clear();
      Recorder part = record();
      for (int tag = 1; tag <= 8; ++tag) {
        const size_t image = steps() % kImages;
        const auto held =
            std::ranges::find_if(model, [&](const Expected& at) { return at.image == image && !at.lost; });
        const auto action = steps() % 6;
        Texture& target = textures[image];
        const bool loads = action == 0 && target.layout != VK_IMAGE_LAYOUT_UNDEFINED;
        if (action <= 1) {
          part.move(target, kAttached);
          part.render(target, tag,
                      {.load = loads ? VK_ATTACHMENT_LOAD_OP_LOAD : VK_ATTACHMENT_LOAD_OP_CLEAR});
        }
        if (action == 2) part.clear(target, tag);
        if (action == 3) part.move(target, steps() % 2 ? kSampled : kSource);
        if (action == 4) part.move(target, kDestination, true);
        if (action == 5) submit(std::exchange(part, record()));
        if (held != model.end() && action != 5) (action == 3 ? held->read : held->lost) = true;
        if (held != model.end() && loads && !held->read) model.erase(held);
        if (action <= 2) model.push_back({image, tag});
      }
      submit(part);
      return nullptr;
    };
    const ProbedFrame probed = play(6, drawing);
    std::vector<std::string> expected;
    for (const Expected& content : model) {
      const bool opened = expected.size() < SceneSupply::kMostAtOnce;
      copies += content.lost && opened;
      expected.push_back(opened         ? strf("{} {}", content.tag, content.lost ? "copied" : "in place")
                         : content.lost ? "on request"
                                        : "in place");
    }
    EXPECT_EQ(summary(probed, number - 1), join(expected, ", ")) << "stream " << stream;
  }
  EXPECT_GT(copies, 20);
}

using Proxies = LayerFixture;

TEST_F(Proxies, OnIntelHaveTheAliasFlagOnlyOnceTheGameNeedsIt) {
  constexpr uint32_t kIntel = 0x8086;
  display.vendor = kIntel;
  Window& made = window();
  const auto flags_of_new_proxies = [&] {
    vk::check(made.create(), "vkCreateSwapchainKHR");
    return last_image_info(kSdr.format).flags;
  };
  EXPECT_EQ(flags_of_new_proxies(), 0);
  EXPECT_EQ(made.show(color_sweep()), VK_SUCCESS);

  const VkImageSwapchainCreateInfoKHR of_swapchain{VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR, nullptr,
                                                   made.swapchain};
  VkImageCreateInfo info = vk::image_info(kSdr.format, color_sweep().size, made.info.imageUsage);
  info.pNext = &of_swapchain;
  vk::make(game->gpu(), info);
  EXPECT_EQ(made.show(color_sweep()), VK_SUBOPTIMAL_KHR);
  EXPECT_EQ(flags_of_new_proxies(), VK_IMAGE_CREATE_ALIAS_BIT);
  EXPECT_EQ(made.show(color_sweep()), VK_SUCCESS);
}

}  // namespace
}  // namespace hdrlift::test
