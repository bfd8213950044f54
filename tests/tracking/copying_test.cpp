// How large copies are, and what the real reader makes of them.
#include "tests/harness/still_scene.hpp"
#include "tests/tracking/fixture.hpp"
#include "tools/bench/workloads.hpp"

namespace hdrlift::test {
namespace {

/// 1.8 MB in half floats, which is more than a thumbnail may take.
constexpr Extent kLarge{640, 360};
constexpr uint64_t kMegabyte = 1 << 20;

using Copying = Validated;
INSTANTIATE_TEST_SUITE_P(, Copying, kBothSides, name_of_side);

TEST_P(Copying, ALargeImageIsTriedByAThumbnailAndReadFromAWholeCopy) {
  begin();
  VkImageCreateInfo typeless = vk::image_info(VK_FORMAT_R16G16B16A16_UINT, kLarge, kTargetUsage);
  typeless.flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT;
  for (Texture* scene :
       {&texture(vk::image_info(kHalf, kLarge, kTargetUsage)), &texture(typeless, {}, kHalf)}) {
    const auto overwritten = [&](const Recorder& frame) {
      frame.draw(*scene, 1);
      frame.draw(*scene, 2);
      return nullptr;
    };
    probe_wants_thumbnails() = true;
    const ProbedFrame tried = play(4, overwritten);
    ASSERT_EQ(summary(tried, number - 1), "1 thumbnail, 2 in place");
    EXPECT_LE(8 * tried.offers[0].offer.thinned_to.pixels(), kMegabyte);
    EXPECT_FALSE(tried.offers[0].offer.copies_whole);

    probe_wants_thumbnails() = false;
    const ProbedFrame read = play(3, overwritten);
    ASSERT_EQ(summary(read, number - 1), "1 copied, 2 in place");
    EXPECT_EQ(read.offers[0].offer.thinned_to, Extent{});
  }
}

TEST_P(Copying, AMultisampledImageHasNoThumbnail) {
  begin();
  VkImageCreateInfo info = vk::image_info(kHalf, kLarge, kTargetUsage);
  info.samples = VK_SAMPLE_COUNT_4_BIT;
  Texture& scene = texture(info);
  probe_wants_thumbnails() = true;
  const ProbedFrame last = play(2, [&](const Recorder& frame) {
    frame.draw(scene, 1);
    return nullptr;
  });
  ASSERT_EQ(summary(last, 1), "1 copied");
  EXPECT_TRUE(last.offers[0].offer.copies_whole);
}

using LargeCopies = TrackingFixture;

TEST_F(LargeCopies, TogetherTakeNoMoreThanOneImageOf4k) {
  constexpr Extent k4k{3840, 2160};
  begin();
  std::optional<GamesOwnCalls> own(std::in_place);
  Texture& scene = texture(vk::image_info(kHalf, k4k, kTargetUsage));
  own.reset();
  Window& window = windows.front();
  std::optional<uint32_t> waiting;
  for (int count = 0; count < 14; ++count) {
    // The game submits a frame ahead of its presents, so that one copy is not enough.
    if (count >= 4) buffers[count - 4].begin();
    const Recorder frame = record();
    frame.draw(scene, 1, {.area = VkRect2D{{}, {64, 64}}});
    const uint32_t index = submit_frame(window, frame);
    if (waiting) window.present(*waiting);
    waiting = index;
    vkDeviceWaitIdle(game->device());
    if (count == 12) take_peak_memory_bytes();
  }
  EXPECT_LT(take_peak_memory_bytes(), 8 * k4k.pixels() + kMegabyte);
  const SceneOffer last = take_probed_frames().back().offers.at(0).offer;
  EXPECT_EQ(last.access, SceneOffer::Access::copied);
  EXPECT_GT(last.thinned_to.height, 1080);
}

using RealReader = LayerFixture;

TEST_F(RealReader, FindsAnOverwrittenSceneAmongRivalsAndCopiesOnlyThatWhole) {
  const Image signal = stand_in_scene();
  const auto peak_bytes = [&](StillScene::Fate fate) {
    start("output.notice=false;output.dither=false;display.peak_nits=4000;display.full_frame_nits=4000");
    Window& made = window();
    made.info.imageExtent = {signal.size.width, signal.size.height};
    vk::check(made.create(), "vkCreateSwapchainKHR");
    StillScene scene(*game, made, signal, fate, 3);
    take_peak_memory_bytes();
    // The sun has 20 in the buffer, whose curve 1.05 x / (1 + x) has a slope of 0.536 where it reaches 0.3.
    // So a port gives it 10.8 times white, which the roll-off of docs/scene.md makes 8.6.
    const auto is_read = [&] {
      display.frames.clear();
      EXPECT_EQ(scene.show(), VK_SUCCESS);
      return std::abs(pq_decode(shown().at(900, 160).g) / (8.6 * 203) - 1) < 0.05;
    };
    EXPECT_FALSE(is_read());
    int in_a_row = 0;
    for (int count = 0; count < 100 && in_a_row < 4; ++count) in_a_row = is_read() ? in_a_row + 1 : 0;
    EXPECT_EQ(in_a_row, 4);
    return take_peak_memory_bytes();
  };
  const uint64_t in_place = peak_bytes(StillScene::Fate::kept);
  const uint64_t copied = peak_bytes(StillScene::Fate::overwritten);
  const uint64_t one_copy = 8 * signal.size.pixels();
  EXPECT_NEAR(static_cast<double>(copied - in_place), static_cast<double>(one_copy), 1.1 * kMegabyte);
}

}  // namespace
}  // namespace hdrlift::test
