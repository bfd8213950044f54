#include <cmath>
#include <thread>

#include "tests/harness/layer_fixture.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

class Present : public LayerFixture, public testing::WithParamInterface<Validation> {
 protected:
  Present() { validation = GetParam(); }

  const Image sweep = color_sweep();
};

INSTANTIATE_TEST_SUITE_P(Validation, Present, testing::Values(Validation::beneath, Validation::above),
                         [](const auto& test) {
                           return test.param == Validation::above ? "Above" : "Beneath";
                         });

TEST_P(Present, DefaultSettingsRunCleanWithFramesInFlight) {
  display.keeps_frames = false;
  start("");
  Window& made = open();
  for (int frame = 0; frame < 12; ++frame) ASSERT_EQ(made.show(sweep), VK_SUCCESS);
  display.keeps_frames = true;
  made.show(Image(sweep.size, grey(0.4)));
  EXPECT_LT(code_error(Image(sweep.size, grey(0.4))), 1.6);
}

TEST_P(Present, RunsOnWhicheverQueueTheGamePresentsFrom) {
  options.families = {0, 0, kComputeFamily};
  Window& made = open();
  for (const size_t queue : {0, 1, 2, 2, 0, 2, 1}) {
    made.queue = &game->queue(queue);
    const Image picture(sweep.size, grey((50.0 + 20 * display.frames.size()) / 255));
    ASSERT_EQ(made.show(picture), VK_SUCCESS);
    EXPECT_LT(code_error(picture), 0.6);
  }
}

TEST_P(Present, FromAQueueWithoutComputeTheGameIsSentBackToSdr) {
  options.families = {0, kTransferFamily};
  Window& made = open();
  made.queue = &game->queue(1);
  EXPECT_EQ(made.show(sweep), VK_ERROR_OUT_OF_DATE_KHR);
  EXPECT_EQ(display.frames.size(), 1);
  ASSERT_EQ(made.create(), VK_SUCCESS);
  EXPECT_EQ(made.show(sweep), VK_SUCCESS);
  EXPECT_EQ(largest_difference(shown(), sweep), 0);
  EXPECT_PRED2(contains, logged(), "a queue that cannot run compute work");
}

TEST_P(Present, WhenOnlySuchAQueueCanPresentNotOneFrameIsLost) {
  options.families = {0, kTransferFamily};
  display.presenting_families = 1 << kTransferFamily;
  Window& made = open();
  made.queue = &game->queue(1);
  EXPECT_EQ(made.show(sweep), VK_SUCCESS);
  EXPECT_EQ(largest_difference(shown(), sweep), 0);
}

TEST_P(Present, WithNoSemaphoresItStillWaitsForTheGamesWork) {
  Window& made = open();
  for (int frame = 0; frame < 4; ++frame) {
    const uint32_t index = made.acquire();
    made.draw(index, &sweep, false);
    // The game above would need this by itself; beneath, it is the layer's barrier that is checked.
    if (validation == Validation::above) vkQueueWaitIdle(made.queue->get());
    ASSERT_EQ(made.present(index, nullptr, false), VK_SUCCESS);
    EXPECT_LT(code_error(sweep), 0.6);
  }
}

TEST_P(Present, ProxiesComeBackUnchangedAndCanBePresentedAgain) {
  start("expand.method=curve");
  Window& made = window();
  made.info.imageUsage |= VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
  ASSERT_EQ(made.create(), VK_SUCCESS);
  for (size_t frame = 0; frame < made.images.size(); ++frame) made.show(sweep);
  const uint32_t index = made.acquire();
  EXPECT_EQ(largest_difference(made.read(index), sweep), 0);
  ASSERT_EQ(made.present(index), VK_SUCCESS);
  EXPECT_TRUE(display.frames.back().texels == display.frames.front().texels);
}

TEST_P(Present, ForwardsEachResultWhenOneOfSeveralSwapchainsIsOutOfDate) {
  std::array<Window*, 3> all{&window(), &open(), &open()};
  all[0]->info.imageArrayLayers = 2;
  ASSERT_EQ(all[0]->create(), VK_SUCCESS);
  display.present_results = {{0, VK_ERROR_OUT_OF_DATE_KHR}, {2, VK_SUBOPTIMAL_KHR}};
  std::array<VkSwapchainKHR, 3> swapchains{};
  std::array<VkSemaphore, 3> waits{};
  std::array<uint32_t, 3> indices{};
  for (size_t index = 0; index < 3; ++index) {
    swapchains[index] = all[index]->swapchain;
    all[index]->draw(indices[index] = all[index]->acquire(), &sweep);
    waits[index] = all[index]->drawn(indices[index]);
  }
  std::array<VkResult, 3> results{};
  const VkPresentInfoKHR info{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                              nullptr,
                              3,
                              waits.data(),
                              3,
                              swapchains.data(),
                              indices.data(),
                              results.data()};
  EXPECT_EQ(vkQueuePresentKHR(game->queue().get(), &info), VK_ERROR_OUT_OF_DATE_KHR);
  EXPECT_EQ(results, (std::array{VK_SUBOPTIMAL_KHR, VK_ERROR_OUT_OF_DATE_KHR, VK_SUCCESS}));
  EXPECT_EQ(call_count("QueueSubmit"), 1);
  EXPECT_EQ(call_count("QueuePresentKHR"), 1);
  EXPECT_EQ(largest_difference(shown(0), sweep), 0);
  EXPECT_TRUE(display.frames[1].texels == display.frames[2].texels);
  EXPECT_LT(code_error(sweep), 0.6);
}

TEST_P(Present, TheDriversResultsReachTheGameAndANewSwapchainIsHdrAgain) {
  Window& made = open();
  for (const VkResult result : {VK_SUBOPTIMAL_KHR, VK_ERROR_OUT_OF_DATE_KHR, VK_ERROR_SURFACE_LOST_KHR}) {
    display.present_results[display.swapchains.size() - 1] = result;
    EXPECT_EQ(made.show(sweep), result);
    EXPECT_LT(code_error(sweep), 0.6);
    ASSERT_EQ(made.create(), VK_SUCCESS);
  }
  EXPECT_EQ(made.show(sweep), VK_SUCCESS);
  EXPECT_LT(code_error(sweep), 0.6);
}

TEST_P(Present, AnImageOfARetiredSwapchainCanStillBePresented) {
  Window& made = open();
  const uint32_t index = made.acquire();
  made.draw(index, &sweep);
  VkSwapchainCreateInfoKHR info = made.info;
  info.oldSwapchain = made.swapchain;
  VkSwapchainKHR newer{};
  ASSERT_EQ(vkCreateSwapchainKHR(game->device(), &info, nullptr, &newer), VK_SUCCESS);
  EXPECT_EQ(made.present(index), VK_SUCCESS);
  EXPECT_LT(code_error(sweep), 0.6);
  vkDestroySwapchainKHR(game->device(), newer, nullptr);
}

TEST_P(Present, ForwardsIdsFencesModesAndReleasesButNotRegions) {
  VkPhysicalDevicePresentIdFeaturesKHR ids{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR, nullptr,
                                           VK_TRUE};
  const VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT, &ids, VK_TRUE};
  options.device_chain = &features;
  options.instance_extensions.insert(
      options.instance_extensions.end(),
      {VK_KHR_GET_SURFACE_CAPABILITIES_2_EXTENSION_NAME, VK_EXT_SURFACE_MAINTENANCE_1_EXTENSION_NAME});
  options.device_extensions.insert(
      options.device_extensions.end(),
      {VK_KHR_PRESENT_ID_EXTENSION_NAME, VK_KHR_INCREMENTAL_PRESENT_EXTENSION_NAME,
       VK_EXT_SWAPCHAIN_MAINTENANCE_1_EXTENSION_NAME});
  Window& made = window();
  const VkPresentModeKHR mode = VK_PRESENT_MODE_FIFO_KHR;
  const VkSwapchainPresentModesCreateInfoEXT modes{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT,
                                                   nullptr, 1, &mode};
  made.info.pNext = &modes;
  made.info.flags = VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT;
  ASSERT_EQ(made.create(), VK_SUCCESS);
  EXPECT_EQ(display.swapchains[0].info.flags, 0);
  EXPECT_EQ(display.swapchains[0].chain, std::vector{modes.sType});

  const vk::Fence fence = vk::make(game->gpu(), VkFenceCreateInfo{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
  uint32_t released = 0;
  ASSERT_EQ(vkAcquireNextImageKHR(game->device(), made.swapchain, UINT64_MAX, {}, fence.get(), &released),
            VK_SUCCESS);
  ASSERT_EQ(vkWaitForFences(game->device(), 1, fence.address(), VK_TRUE, UINT64_MAX), VK_SUCCESS);
  vkResetFences(game->device(), 1, fence.address());
  const VkReleaseSwapchainImagesInfoEXT release{VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_EXT, nullptr,
                                                made.swapchain, 1, &released};
  EXPECT_EQ(
      game->find<PFN_vkReleaseSwapchainImagesEXT>("vkReleaseSwapchainImagesEXT")(game->device(), &release),
      VK_SUCCESS);

  const uint64_t id = 77;
  const VkRectLayerKHR corner{{0, 0}, {4, 4}, 0};
  const VkPresentRegionKHR region{1, &corner};
  VkPresentRegionsKHR regions{VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR, nullptr, 1, &region};
  VkSwapchainPresentModeInfoEXT present_mode{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT, &regions, 1,
                                             &mode};
  const VkSwapchainPresentFenceInfoEXT fences{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT,
                                              &present_mode, 1, fence.address()};
  const VkPresentIdKHR present_id{VK_STRUCTURE_TYPE_PRESENT_ID_KHR, &fences, 1, &id};
  const uint32_t index = made.acquire();
  made.draw(index, &sweep);
  ASSERT_EQ(made.present(index, &present_id), VK_SUCCESS);
  EXPECT_EQ(vkWaitForFences(game->device(), 1, fence.address(), VK_TRUE, UINT64_MAX), VK_SUCCESS);
  EXPECT_EQ(display.frames[0].present_id, id);
  EXPECT_EQ(display.frames[0].chain, (std::vector{present_id.sType, fences.sType, present_mode.sType}));
  EXPECT_LT(code_error(sweep), 0.6);
  vkDeviceWaitIdle(game->device());
}

TEST_P(Present, MetadataIsValidAndIsSetOnce) {
  start("display.peak_nits=750;display.full_frame_nits=400;display.black_nits=0");
  Window& made = open();
  for (int frame = 0; frame < 5; ++frame) made.show(sweep);
  const VkHdrMetadataEXT metadata = display.frames[0].metadata.value();
  EXPECT_EQ(metadata.maxLuminance, 750);
  EXPECT_EQ(metadata.minLuminance, 0);
  EXPECT_GT(metadata.maxFrameAverageLightLevel, 0);
  EXPECT_LE(metadata.maxFrameAverageLightLevel, 400);
  EXPECT_LE(metadata.maxContentLightLevel, 750);
  EXPECT_FLOAT_EQ(metadata.whitePoint.x, 0.3127F);
  EXPECT_EQ(call_count("SetHdrMetadataEXT"), 1);
}

TEST_P(Present, ADriverWithoutMetadataStillGetsHdr) {
  display.has_metadata = false;
  open().show(sweep);
  EXPECT_LT(code_error(sweep), 0.6);
}

using Threads = LayerFixture;

TEST_F(Threads, WindowsAcquireAndPresentOnDifferentThreadsWhileOthersAreRecreated) {
  validation = Validation::none;
  options.families = {0, 0, kComputeFamily};
  start();
  std::vector<std::thread> threads;
  for (size_t queue = 0; queue < 3; ++queue) window().queue = &game->queue(queue);
  const Image picture = color_sweep();
  for (Window& made : windows) {
    threads.emplace_back([&] {
      for (int frame = 0; frame < 60; ++frame) {
        if (frame % 15 == 0) vk::check(made.create(), "vkCreateSwapchainKHR");
        uint32_t index = 0;
        std::thread([&] { index = made.acquire(); }).join();
        made.draw(index, &picture);
        EXPECT_EQ(made.present(index), VK_SUCCESS);
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  ASSERT_EQ(display.frames.size(), 180);
  for (const PresentedFrame& frame : display.frames)
    ASSERT_TRUE(frame.texels == display.frames.back().texels);
  EXPECT_LT(code_error(picture), 0.6);
}

}  // namespace
}  // namespace hdrlift::test
