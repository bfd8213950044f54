// Command buffers, queues and frames in every order that Vulkan allows.
#include <thread>

#include "tests/support/process.hpp"
#include "tests/tracking/fixture.hpp"

namespace hdrlift::test {
namespace {

class Ordering : public Validated {
 protected:
  VkCommandBuffer allocate(VkCommandPool pool, VkCommandBufferLevel level,
                           VkCommandBufferUsageFlags usage = 0, const void* inherited = nullptr) {
    const VkCommandBufferAllocateInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                           level, 1};
    VkCommandBuffer buffer = nullptr;
    vk::check(vkAllocateCommandBuffers(game->device(), &info, &buffer), "vkAllocateCommandBuffers");
    begin_buffer(buffer, usage, inherited);
    return buffer;
  }

  static void begin_buffer(VkCommandBuffer buffer, VkCommandBufferUsageFlags usage = 0,
                           const void* inherited = nullptr) {
    const VkCommandBufferInheritanceInfo inheritance{VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
                                                     inherited};
    const VkCommandBufferBeginInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, nullptr, usage,
                                        &inheritance};
    vk::check(vkBeginCommandBuffer(buffer, &info), "vkBeginCommandBuffer");
  }

  vk::CommandPool make_pool() {
    return vk::make(game->gpu(),
                    VkCommandPoolCreateInfo{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                            .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT});
  }
};
INSTANTIATE_TEST_SUITE_P(, Ordering, kBothSides, name_of_side);

TEST_P(Ordering, SubmitsOrderWhatManyThreadsRecord) {
  begin();
  constexpr int kThreads = 4;
  for (int index = 0; index < kThreads; ++index) texture();
  const std::string seen = played(4, [&](const Recorder& frame) {
    std::vector<Recorder> parts;
    while (parts.size() < kThreads) parts.push_back(record());
    std::vector<std::jthread> threads;
    threads.reserve(kThreads);
    for (int index = 0; index < kThreads; ++index) {
      threads.emplace_back([&, index] { parts[index].draw(textures[index], index + 1); });
    }
    threads.clear();
    for (const int index : {2, 0, 3, 1}) submit(parts[index]);
    frame.clear(textures[0], 5);
    return &textures[3];
  });
  EXPECT_EQ(seen, "3 in place, 1 copied, 4 in place, 2 in place, 5 in place");
  expect_shown(3, 4);
}

TEST_P(Ordering, AFrameThatIsSplitAtVaryingPlacesIsStillCopied) {
  begin();
  Texture& scene = texture();
  const auto split = [&](const Recorder& frame) {
    const Recorder early = record();
    for (int tag = 1; tag <= 3; ++tag) (tag <= frame.frame % 3 ? early : frame).draw(scene, tag);
    submit(early);
    return &scene;
  };
  play(6, split);
  for (int phase = 0; phase < 3; ++phase) EXPECT_EQ(played(1, split), "1 copied, 2 copied, 3 in place");
}

TEST_P(Ordering, WhatIsResetFreedOrNeverSubmittedHasNoEffect) {
  begin();
  Texture& scene = texture();
  const vk::CommandPool pool = make_pool();
  const auto wasteful = [&](const Recorder& frame) {
    frame.draw(scene, 1);
    for (int way = 0; way < 3; ++way) {
      const Recorder wasted{allocate(pool.get(), VK_COMMAND_BUFFER_LEVEL_PRIMARY), frame.frame};
      wasted.draw(scene, 9);
      vkEndCommandBuffer(wasted.buffer);
      if (way == 0) vkFreeCommandBuffers(game->device(), pool.get(), 1, &wasted.buffer);
      if (way != 1) continue;
      vkResetCommandBuffer(wasted.buffer, 0);
      begin_buffer(wasted.buffer);
      submit(wasted);
    }
    return &scene;
  };
  EXPECT_EQ(played(3, wasteful), "1 in place");
  expect_shown(2, 1);
}

TEST_P(Ordering, ARecordingThatIsSubmittedAgainIsReadWhereItCanBe) {
  begin();
  Texture& scene = texture();
  const vk::CommandPool pool = make_pool();
  const Recorder once{
      allocate(pool.get(), VK_COMMAND_BUFFER_LEVEL_PRIMARY, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT), 0};
  once.draw(scene, 1);
  once.draw(scene, 2);
  vkEndCommandBuffer(once.buffer);
  Window& window = windows.front();
  for (const uint32_t times : {1, 1, 2}) {
    const std::array<VkCommandBufferSubmitInfo, 2> infos{
        {{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, once.buffer},
         {VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, once.buffer}}};
    const VkSubmitInfo2 batch{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                              .commandBufferInfoCount = times,
                              .pCommandBufferInfos = infos.data()};
    ASSERT_EQ(vkQueueSubmit2(game->queue().get(), 1, &batch, {}), VK_SUCCESS);
    window.present(submit_frame(window, record()));
  }
  const std::vector<ProbedFrame> probed = take_probed_frames();
  ASSERT_EQ(summary(probed.at(1), 0), "never, 2 in place");
  EXPECT_PRED2(contains, probed[1].offers[0].offer.obstacle, "does not record its commands again");
  EXPECT_EQ(summary(probed.at(2), 0), "never, never, never, 2 in place");
  idle();
}

TEST_P(Ordering, SecondariesCountWhereTheyAreExecuted) {
  begin();
  Texture& scene = texture();
  const vk::CommandPool pool = make_pool();
  const ProbedFrame last = play(3, [&](const Recorder& frame) {
    const Recorder whole{allocate(pool.get(), VK_COMMAND_BUFFER_LEVEL_SECONDARY), frame.frame};
    whole.clear(scene, 1);
    whole.move(scene, kSampled);
    vkEndCommandBuffer(whole.buffer);
    vkCmdExecuteCommands(frame.buffer, 1, &whole.buffer);

    const VkCommandBufferInheritanceRenderingInfo inherited{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
        .colorAttachmentCount = 1,
        .pColorAttachmentFormats = &kHalf,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
    VkCommandBuffer inside = allocate(pool.get(), VK_COMMAND_BUFFER_LEVEL_SECONDARY,
                                      VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, &inherited);
    const VkViewport viewport{0, 0, 20, 16, 0, 1};
    vkCmdSetViewportWithCount(inside, 1, &viewport);
    vkEndCommandBuffer(inside);
    frame.move(scene, kAttached);
    frame.render(scene, 2,
                 {.flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT, .secondary = inside});
    return &scene;
  });
  ASSERT_EQ(summary(last, 2), "1 copied, 2 in place");
  EXPECT_EQ(last.offers[1].offer.drawn, (Region{0, 0, {20, 16}}));
}

TEST_P(Ordering, NothingComesBetweenThePartsOfASuspendedPass) {
  begin();
  Texture& scene = texture();
  const int copies_before = call_count("CmdCopyImage");
  const std::string seen = played(3, [&](const Recorder& frame) {
    const Recorder first = record();
    const Recorder second = record();
    first.move(scene, kAttached, true);
    first.render(scene, 1, {.load = VK_ATTACHMENT_LOAD_OP_DONT_CARE, .flags = VK_RENDERING_SUSPENDING_BIT});
    const int copies = call_count("CmdCopyImage");
    EXPECT_EQ(copies - copies_before, std::max(frame.frame - 1, 0));
    second.render(scene, 1, {.load = VK_ATTACHMENT_LOAD_OP_DONT_CARE, .flags = VK_RENDERING_RESUMING_BIT});
    const std::array both{first.buffer, second.buffer};
    for (VkCommandBuffer buffer : both) vkEndCommandBuffer(buffer);
    game->queue().submit(
        {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 2, .pCommandBuffers = both.data()});
    frame.clear(scene, 2);
    return &scene;
  });
  EXPECT_EQ(seen, "1 copied, 2 in place");
}

TEST_P(Ordering, AFrameThatIsSubmittedAheadIsNotTakenForThePresentedOne) {
  begin();
  Texture& scene = texture();
  Window& window = windows.front();
  std::optional<uint32_t> waiting;
  for (int count = 0; count < 10; ++count) {
    const Recorder frame = record();
    frame.draw(scene, 1);
    const uint32_t index = submit_frame(window, frame, &scene);
    if (waiting) window.present(*waiting);
    waiting = index;
  }
  const std::vector<ProbedFrame> probed = take_probed_frames();
  for (int frame = 0; frame < 9; ++frame) {
    const std::string seen = summary(probed.at(frame), frame);
    EXPECT_TRUE(seen == "1 copied" || (frame < 6 && seen == "on request")) << seen << ", in frame " << frame;
  }
  expect_shown(8, 1);
}

TEST_P(Ordering, AGeneratedFrameHasNoScene) {
  begin();
  Texture& scene = texture();
  const auto every_other = [&](const Recorder& frame) {
    if (frame.frame % 2 == 0) frame.draw(scene, 1);
    return &scene;
  };
  EXPECT_EQ(played(3, every_other), "1 in place");
  EXPECT_EQ(played(1, every_other), "");
}

TEST_P(Ordering, TwoWindowsThatShareAnImageEachGetTheirOwnFrame) {
  begin();
  Texture& scene = texture();
  const std::array pair{&windows.front(), &add_window()};
  for (int round = 0; round < 4; ++round) {
    for (int tag = 1; Window * window : pair) {
      number = round;
      const Recorder frame = record();
      frame.draw(scene, tag++);
      window->present(submit_frame(*window, frame, &scene));
    }
  }
  const std::vector<ProbedFrame> probed = take_probed_frames();
  // What the other window drew in between is on offer too, for its contents to rule out.
  EXPECT_TRUE(summary(probed.at(6), 3).ends_with(", 1 in place"));
  EXPECT_TRUE(summary(probed.at(7), 3).ends_with(", 2 in place"));
}

TEST_P(Ordering, TwoDevicesDoNotSeeEachOther) {
  begin();
  Texture& scene = texture();
  Game other(options);
  {
    Texture foreign(other.gpu());
    vk::Commands commands(other.gpu(), 0);
    EXPECT_EQ(played(2,
                     [&](const Recorder& frame) {
                       commands.begin();
                       const Recorder there{commands.get(), frame.frame};
                       there.draw(foreign, 9);
                       commands.end();
                       other.queue()
                           .submit({.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                    .commandBufferCount = 1,
                                    .pCommandBuffers = &there.buffer})
                           ->wait();
                       frame.draw(scene, 1);
                       return &scene;
                     }),
              "1 in place");
  }
  EXPECT_EQ(other.finish(), "");
}

TEST_P(Ordering, AnImageThatChangesOwnerIsCopiedOnThePresentingQueueOrNotRead) {
  options.families = {0, kComputeFamily};
  begin();
  Texture& handed = texture();
  Texture& elsewhere = texture();
  const auto hand_over = [&](const Recorder& from, const Recorder& to) {
    VkImageMemoryBarrier barrier = Recorder::barrier(handed, kSampled);
    barrier.srcQueueFamilyIndex = kComputeFamily;
    barrier.dstQueueFamilyIndex = 0;
    for (const Recorder* side : {&from, &to})
      vkCmdPipelineBarrier(side->buffer, vk::kAnything.stages, vk::kAnything.stages, 0, 0, nullptr, 0,
                           nullptr, 1, &barrier);
  };
  const ProbedFrame last = play(3, [&](const Recorder& frame) {
    idle();
    const Recorder aside = record(kComputeFamily);
    handed.layout = VK_IMAGE_LAYOUT_UNDEFINED;
    aside.clear(elsewhere, 1);
    aside.clear(handed, 2);
    hand_over(aside, frame);
    submit(aside, 1)->wait();
    return &handed;
  });
  ASSERT_EQ(summary(last, 2), "never, 2 copied");
  EXPECT_PRED2(contains, last.offers[0].offer.obstacle, "another queue");
  expect_shown(2, 2);
}

TEST_P(Ordering, AnotherQueueGetsAnImageOnlyOnceTheLayerHasReadIt) {
  options.families = {0, 0};
  begin();
  Texture& scene = texture();
  Window& window = windows.front();
  const Recorder frame = record();
  frame.draw(scene, 1);
  window.present(submit_frame(window, frame, &scene));
  const Recorder aside = record();
  aside.clear(scene, 9);
  // The display has only one real queue, so the order is seen in the layer's calls.
  const int waits = call_count("GetFenceStatus");
  submit(aside, 1)->wait();
  EXPECT_GT(call_count("GetFenceStatus"), waits);
  EXPECT_EQ(summary(take_probed_frames().at(0), 0), "1 in place");
  const ProbedFrame next = play(2, [&](const Recorder& later) {
    later.draw(scene, 1);
    return &scene;
  });
  EXPECT_EQ(summary(next, 2), "1 copied");
}

}  // namespace
}  // namespace hdrlift::test
