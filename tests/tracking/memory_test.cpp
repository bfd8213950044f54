// Images that share memory, that are not the game's alone, or that go away.
#include <thread>

#include "tests/support/process.hpp"
#include "tests/tracking/fixture.hpp"

namespace hdrlift::test {
namespace {

using Lifetimes = Validated;
INSTANTIATE_TEST_SUITE_P(, Lifetimes, kBothSides, name_of_side);

TEST_P(Lifetimes, AnAliasedImageIsCopiedAndItsSuccessorIsUnharmed) {
  begin();
  const vk::Memory heap = allocate_memory(game->gpu());
  Texture& scene = texture(target_info(), heap.get());
  Texture& successor = texture(target_info(VK_FORMAT_R16G16B16A16_SNORM), heap.get());
  const auto in_turn = [&](const Recorder& frame) {
    frame.everything();
    frame.draw(scene, 1);
    frame.everything();
    frame.draw(successor, 2);
    return &successor;
  };
  EXPECT_EQ(played(1, in_turn), "on request");
  EXPECT_EQ(played(1, in_turn), "1 copied");
  expect_shown(1, 2);
}

TEST_P(Lifetimes, BuffersCountWhereTheyOverlap) {
  begin();
  constexpr VkDeviceSize kHeap = 1 << 16;
  struct Case {
    VkDeviceSize offset, size;
    bool changes_layout;
    const char* expected;
  };
  // The last two span the allocation, as the buffers of DXVK do.
  for (const Case& given : {Case{kHeap / 2, 256, true, "1 in place"},
                            {1024, 256, false, "1 copied"},
                            {0, kHeap, false, "1 in place"},
                            {0, kHeap, true, "1 copied"}}) {
    const vk::Memory heap = allocate_memory(game->gpu(), kHeap);
    const vk::Buffer buffer =
        vk::make(game->gpu(), VkBufferCreateInfo{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                                 .size = given.size,
                                                 .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT});
    VkMemoryRequirements needed{};
    vkGetBufferMemoryRequirements(game->device(), buffer.get(), &needed);
    ASSERT_EQ(vkBindBufferMemory(game->device(), buffer.get(), heap.get(), given.offset), VK_SUCCESS);
    Texture scene(game->gpu(), target_info(), heap.get());
    EXPECT_EQ(played(2,
                     [&](const Recorder& frame) {
                       frame.draw(scene, 1);
                       return given.changes_layout ? &scene : nullptr;
                     }),
              given.expected)
        << given.offset << " " << given.size;
    idle();
  }
}

TEST_P(Lifetimes, TransientAndSharedImagesAreNeverRead) {
  begin();
  const VkExternalMemoryImageCreateInfo external{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO, nullptr,
                                                 VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT};
  const VkExportMemoryAllocateInfo exported{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, nullptr,
                                            external.handleTypes};
  const vk::Memory memory = allocate_memory(game->gpu(), 1 << 16, &exported);
  VkImageCreateInfo info = target_info();
  info.pNext = &external;
  Texture& shared = texture(info, memory.get());
  Texture& transient = texture(
      target_info(kHalf, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT));
  const ProbedFrame last = play(2, [&](const Recorder& frame) {
    frame.draw(shared, 1);
    frame.draw(transient, 2);
    return &shared;
  });
  ASSERT_EQ(summary(last, 1), "never, never");
  EXPECT_PRED2(contains, last.offers[0].offer.obstacle, "shared with another program");
  EXPECT_PRED2(contains, last.offers[1].offer.obstacle, "only inside a render pass");
}

TEST_P(Lifetimes, ImagesThatLiveForOneFrameAreCopiedWhateverTheirHandles) {
  begin();
  const auto short_lived = [&](const Recorder&) {
    Texture scene(game->gpu());
    const Recorder early = record();
    early.draw(scene, 1);
    submit(early)->wait();
    return nullptr;
  };
  EXPECT_EQ(played(1, short_lived), "on request");
  EXPECT_EQ(played(4, short_lived), "1 copied");
}

TEST_P(Lifetimes, AnImageMayBeDestroyedWhileTheLayersReadWaitsBehindATimeline) {
  display.keeps_frames = false;
  begin();
  const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                       VK_SEMAPHORE_TYPE_TIMELINE};
  const vk::Semaphore timeline =
      vk::make(game->gpu(), VkSemaphoreCreateInfo{VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type});
  std::optional<Texture> scene(std::in_place, game->gpu());
  Window& window = windows.front();
  const Recorder early = record();
  early.draw(*scene, 1);
  submit(early)->wait();
  const uint32_t index = submit_frame(window, record());

  const uint64_t later = 1;
  const VkTimelineSemaphoreSubmitInfo values{VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, nullptr, 1,
                                             &later};
  game->queue().submit(
      {VK_STRUCTURE_TYPE_SUBMIT_INFO, &values, 1, timeline.address(), &vk::kAnything.stages});
  // Mesa's own present waits for the timeline, by which time the layer's frame has been submitted.
  std::jthread presenting([&] { EXPECT_EQ(window.present(index), VK_SUCCESS); });
  while (call_count("QueuePresentKHR") == 0) std::this_thread::sleep_for(std::chrono::milliseconds(5));
  const int destroyed = call_count("DestroyImage") + call_count("FreeMemory");
  scene.reset();
  EXPECT_EQ(call_count("DestroyImage") + call_count("FreeMemory"), destroyed);

  const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, timeline.get(), later};
  EXPECT_EQ(vkSignalSemaphore(game->device(), &signal), VK_SUCCESS);
  presenting.join();
  EXPECT_EQ(summary(take_probed_frames().at(0), 0), "1 in place");
  play(1, [](const Recorder&) { return nullptr; });
  EXPECT_EQ(call_count("DestroyImage") + call_count("FreeMemory"), destroyed + 2);
}

/// The test display stands in for calls that this driver lacks, so they cannot be validated.
using Unseen = TrackingFixture;

TEST_F(Unseen, AnImageThatTheHostHasWrittenIsNotTakenForTheFrames) {
  validation = Validation::none;
  begin();
  Texture& scene = texture();
  // The start of VkCopyMemoryToImageInfoEXT.
  const struct {
    VkStructureType type{};
    const void* next = nullptr;
    VkFlags flags = 0;
    VkImage image{};
    VkImageLayout layout{};
  } copy{.image = scene.image.get(), .layout = kSampled};
  const auto copy_on_host = game->find<VkResult (*)(VkDevice, const void*)>("vkCopyMemoryToImageEXT");
  const auto drawing = [&](const Recorder&) {
    const Recorder early = record();
    early.draw(scene, 1);
    submit(early)->wait();
    EXPECT_EQ(copy_on_host(game->device(), &copy), VK_SUCCESS);
    return nullptr;
  };
  EXPECT_EQ(played(1, drawing), "on request");
  EXPECT_EQ(played(3, drawing), "1 copied");
}

TEST_F(Unseen, AnImageInMemoryThatASparseResourceUsesIsCopied) {
  validation = Validation::none;
  begin();
  Texture& scene = texture();
  const auto drawing = [&](const Recorder& frame) {
    frame.draw(scene, 1);
    return &scene;
  };
  EXPECT_EQ(played(1, drawing), "1 in place");
  const VkSparseMemoryBind page{.size = 4096, .memory = scene.memory.get()};
  const VkSparseBufferMemoryBindInfo buffer{.bindCount = 1, .pBinds = &page};
  const VkBindSparseInfo info{
      .sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO, .bufferBindCount = 1, .pBufferBinds = &buffer};
  ASSERT_EQ(vkQueueBindSparse(game->queue().get(), 1, &info, {}), VK_SUCCESS);
  EXPECT_EQ(played(2, drawing), "1 copied");
}

using Growth = TrackingFixture;

TEST_F(Growth, TwentyThousandSteadyFramesAllocateNothing) {
  validation = Validation::none;
  display.keeps_frames = false;
  begin();
  Texture& scene = texture();
  Window& window = windows.front();
  vk::Commands commands(game->gpu(), 0);
  const auto frames = [&](int count) {
    const int before = own_allocation_count();
    for (int left = count; left > 0; --left) {
      commands.begin();
      const Recorder frame{commands.get(), number};
      frame.draw(scene, 1);
      frame.draw(scene, 2);
      window.present(submit_frame(window, frame, &scene));
      vkDeviceWaitIdle(game->device());
      EXPECT_EQ(take_probed_frames().size(), 1);
    }
    return own_allocation_count() - before;
  };
  EXPECT_GT(frames(10), 0);
  const int objects = live_objects();
  EXPECT_EQ(frames(20'000), 0);
  EXPECT_EQ(live_objects(), objects);
}

TEST_F(Growth, MemoryGrowsInStepWithFiftyThousandImages) {
  validation = Validation::none;
  begin();
  constexpr size_t kImages = 50'000;
  constexpr VkDeviceSize kStride = 4096;
  const vk::Memory heap = allocate_memory(game->gpu(), kImages * kStride);
  const VkImageCreateInfo info = vk::image_info(kHalf, {16, 16}, kTargetUsage | VK_IMAGE_USAGE_STORAGE_BIT);
  std::vector<vk::Image> images;
  const auto make = [&](size_t count) {
    const int before = own_allocation_count();
    for (size_t made = 0; made < count; ++made) {
      const VkDeviceSize offset = images.size() * kStride;
      vkBindImageMemory(game->device(), images.emplace_back(vk::make(game->gpu(), info)).get(), heap.get(),
                        offset);
    }
    return static_cast<double>(own_allocation_count() - before) / static_cast<double>(count);
  };
  const double at_first = make(kImages / 10);
  EXPECT_GT(at_first, 1);
  EXPECT_LT(make(kImages - kImages / 10), 1.1 * at_first);
  Texture& scene = texture();
  EXPECT_EQ(played(2,
                   [&](const Recorder& frame) {
                     frame.draw(scene, 1);
                     return &scene;
                   }),
            "1 in place");
}

}  // namespace
}  // namespace hdrlift::test
