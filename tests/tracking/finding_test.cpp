// Each way in which engines make a scene.
#include <cstring>

#include "tests/support/process.hpp"
#include "tests/tracking/fixture.hpp"
#include "tests/tracking/writers.hpp"

namespace hdrlift::test {
namespace {

using Finding = Validated;
INSTANTIATE_TEST_SUITE_P(, Finding, kBothSides, name_of_side);

constexpr VkImageUsageFlags kBareUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;

TEST_P(Finding, EachSceneFormatIsOfferedAndNothingElse) {
  begin();
  VkImageCreateInfo typeless = target_info(VK_FORMAT_R16G16B16A16_UNORM);
  typeless.flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT;
  const std::array drawn{&texture(),
                         &texture(target_info(VK_FORMAT_B10G11R11_UFLOAT_PACK32)),
                         &texture(target_info(VK_FORMAT_R32G32B32A32_SFLOAT)),
                         &texture(typeless, {}, kHalf),
                         &texture(typeless),
                         &texture(target_info(VK_FORMAT_A2B10G10R10_UNORM_PACK32)),
                         &texture(target_info(VK_FORMAT_R16G16B16A16_UNORM)),
                         &texture(target_info(VK_FORMAT_R8G8B8A8_UNORM)),
                         &texture(vk::image_info(kHalf, {12, 12}, kTargetUsage))};
  const ProbedFrame last = play(2, [&](const Recorder& frame) {
    for (int tag = 1; Texture * target : drawn) frame.draw(*target, tag++);
    return drawn[0];
  });
  // A frame can open only five.
  ASSERT_EQ(summary(last, 1),
            "1 in place, 2 in place, 3 in place, 4 in place, 5 in place, in place, in place");
  EXPECT_EQ(last.offers[0].offer.role, (SceneRole{kHalf, kSize, 1}));
  EXPECT_EQ(last.offers[1].offer.role, (SceneRole{VK_FORMAT_B10G11R11_UFLOAT_PACK32, kSize, 1}));
  EXPECT_EQ(last.offers[3].offer.role, (SceneRole{kHalf, kSize, 2}));
  EXPECT_EQ(last.offers[4].offer.role, (SceneRole{VK_FORMAT_R16G16B16A16_UNORM, kSize, 1}));
  expect_shown(1, 1);
}

TEST_P(Finding, UploadsCopiesBlitsAndClearsAreWrites) {
  begin();
  Texture& shared = texture(target_info(VK_FORMAT_E5B9G9R9_UFLOAT_PACK32,
                                        VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT));
  const std::array targets{&texture(), &texture(), &texture()};
  const vk::BoundBuffer texels(game->gpu(), kSize.pixels() * 4, VK_BUFFER_USAGE_TRANSFER_SRC_BIT,
                               vk::Traffic::upload);
  // An exponent of 15 makes the unit of the 9-bit mantissas 1/512.
  const std::vector<uint32_t> words(kSize.pixels(), 4 | (5 * 4) << 9 | 128 << 18 | 15U << 27);
  std::memcpy(texels.data, words.data(), kSize.pixels() * 4);
  const VkExtent3D size{kSize.width, kSize.height, 1};
  EXPECT_EQ(
      played(1,
             [&](const Recorder& frame) {
               frame.move(shared, kDestination);
               const VkBufferImageCopy upload{.imageSubresource = vk::kFirstLayer, .imageExtent = size};
               vkCmdCopyBufferToImage(frame.buffer, texels.buffer.get(), shared.image.get(), kDestination, 1,
                                      &upload);
               frame.clear(*targets[0], 6);
               frame.move(*targets[0], kSource);
               frame.move(*targets[1], kDestination);
               frame.move(*targets[2], kDestination);
               const VkImageCopy2 copy{
                   VK_STRUCTURE_TYPE_IMAGE_COPY_2, nullptr, vk::kFirstLayer, {}, vk::kFirstLayer, {}, size};
               const VkCopyImageInfo2 info{VK_STRUCTURE_TYPE_COPY_IMAGE_INFO_2,
                                           nullptr,
                                           targets[0]->image.get(),
                                           kSource,
                                           targets[1]->image.get(),
                                           kDestination,
                                           1,
                                           &copy};
               vkCmdCopyImage2(frame.buffer, &info);
               const VkImageBlit flip{
                   vk::kFirstLayer, {{}, {8, 8, 1}}, vk::kFirstLayer, {{0, 20, 0}, {20, 0, 1}}};
               vkCmdBlitImage(frame.buffer, targets[0]->image.get(), kSource, targets[2]->image.get(),
                              kDestination, 1, &flip, VK_FILTER_NEAREST);
               return nullptr;
             }),
      "5 in place, 6 in place, 6 in place, 6 in place");
}

TEST_P(Finding, ARenderPassIsCopiedWithAUsageThatTheGameLeftOut) {
  begin();
  const ClassicPass pass(game->device(), texture(target_info(kHalf, kBareUsage)), false);
  const auto twice = [&](const Recorder& frame) {
    pass.draw(frame, 1);
    pass.draw(frame, 2);
    return nullptr;
  };
  EXPECT_EQ(played(1, twice), "on request, 2 in place");
  EXPECT_EQ(played(1, twice), "1 copied, 2 in place");
}

TEST_P(Finding, WithImagelessFramebuffersNoUsageIsAdded) {
  features12.imagelessFramebuffer = VK_TRUE;
  begin();
  const ClassicPass bare(game->device(), texture(target_info(kHalf, kBareUsage)), true);
  const ClassicPass source(game->device(), texture(), true);
  const ProbedFrame last = play(2, [&](const Recorder& frame) {
    for (const int tag : {1, 2}) bare.draw(frame, tag);
    for (const int tag : {3, 4}) source.draw(frame, tag);
    return nullptr;
  });
  ASSERT_EQ(summary(last, 1), "never, 2 in place, 3 copied, 4 in place");
  EXPECT_PRED2(contains, last.offers[0].offer.obstacle, "rules that out");
}

TEST_P(Finding, MultisampledImagesAreResolvedByTheGameOrOnRequest) {
  begin();
  VkImageCreateInfo info = target_info();
  info.samples = VK_SAMPLE_COUNT_4_BIT;
  Texture& samples = texture(info);
  Texture& resolved = texture();
  EXPECT_EQ(played(2,
                   [&](const Recorder& frame) {
                     frame.draw(samples, 1,
                                {.store = VK_ATTACHMENT_STORE_OP_DONT_CARE, .resolved = &resolved});
                     return &resolved;
                   }),
            "1 in place");
  EXPECT_EQ(played(2,
                   [&](const Recorder& frame) {
                     frame.draw(samples, 2);
                     frame.move(samples, kSource);
                     frame.move(resolved, kDestination);
                     const VkImageResolve all{vk::kFirstLayer, {}, vk::kFirstLayer, {}, info.extent};
                     vkCmdResolveImage(frame.buffer, samples.image.get(), kSource, resolved.image.get(),
                                       kDestination, 1, &all);
                     return &resolved;
                   }),
            "2 copied, 2 in place");
  expect_shown(3, 2);
}

TEST_P(Finding, ComputeWritersShowInBarriersAndEventsOfBothGenerations) {
  begin();
  Texture& scene = texture(target_info(kHalf, kTargetUsage | VK_IMAGE_USAGE_STORAGE_BIT));
  const Painter painter(game->gpu(), scene);
  std::vector<VkEvent> events;
  const auto new_event = [&] {
    const VkEventCreateInfo info{VK_STRUCTURE_TYPE_EVENT_CREATE_INFO};
    vk::check(vkCreateEvent(game->device(), &info, nullptr, &events.emplace_back()), "vkCreateEvent");
    return events.back();
  };
  for (int way = 0; way < 4; ++way) {
    const auto finish = [&](const Recorder& frame) {
      if (way == 0) return frame.move(scene, kSampled);
      VkEvent event = new_event();
      if (way == 1) {
        const VkImageMemoryBarrier barrier = Recorder::barrier(scene, kSampled);
        vkCmdSetEvent(frame.buffer, event, vk::kCompute.stages);
        return vkCmdWaitEvents(frame.buffer, 1, &event, vk::kCompute.stages, scope_of(kSampled).stages, 0,
                               nullptr, 0, nullptr, 1, &barrier);
      }
      const VkImageMemoryBarrier2 barrier = Recorder::barrier2(scene, kSampled);
      const VkDependencyInfo dependency{.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                        .imageMemoryBarrierCount = 1,
                                        .pImageMemoryBarriers = &barrier};
      if (way == 2) return vkCmdPipelineBarrier2(frame.buffer, &dependency);
      vkCmdSetEvent2(frame.buffer, event, &dependency);
      vkCmdWaitEvents2(frame.buffer, 1, &event, &dependency);
    };
    EXPECT_EQ(played(2,
                     [&](const Recorder& frame) {
                       for (const int tag : {1, 2}) {
                         frame.move(scene, kGeneral);
                         painter.paint(frame, tag);
                         finish(frame);
                       }
                       return nullptr;
                     }),
              "1 copied, 2 in place")
        << "way " << way;
  }
  idle();
  for (VkEvent event : events) vkDestroyEvent(game->device(), event, nullptr);
}

TEST_P(Finding, GeneralLayoutsNeedOnlyBarriersOnAllMemory) {
  begin();
  const VkImageCreateInfo storage = target_info(kHalf, kTargetUsage | VK_IMAGE_USAGE_STORAGE_BIT);
  Texture& drawn = texture();
  Texture& computed = texture(storage);
  const Painter painter(game->gpu(), computed);
  const auto prepare = [&](Texture& made) {
    const Recorder once = record();
    once.move(made, kGeneral);
    submit(once);
    windows.front().present(submit_frame(windows.front(), record()));
  };
  prepare(drawn);
  prepare(computed);
  const auto frame_of_passes = [&](const Recorder& frame) {
    for (const int tag : {1, 2}) {
      frame.everything();
      frame.render(drawn, tag, {.load = VK_ATTACHMENT_LOAD_OP_LOAD});
    }
    painter.paint(frame, 3);
    frame.everything();
    return nullptr;
  };
  EXPECT_EQ(played(3, frame_of_passes), "1 copied, 2 in place, 3 in place");

  // Two such images may be a history and the frame in turn.
  prepare(texture(storage));
  EXPECT_EQ(played(3, frame_of_passes), "1 copied, 2 in place, never, never");
}

TEST_P(Finding, ABarrierWithEqualLayoutsSaysNothingOfTheLayout) {
  begin();
  Texture& scene = texture();
  EXPECT_EQ(played(2,
                   [&](const Recorder& frame) {
                     frame.clear(scene, 1);
                     VkImageMemoryBarrier2 barrier = Recorder::barrier2(scene, kDestination);
                     barrier.oldLayout = barrier.newLayout = VK_IMAGE_LAYOUT_UNDEFINED;
                     const VkDependencyInfo dependency{.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                                       .imageMemoryBarrierCount = 1,
                                                       .pImageMemoryBarriers = &barrier};
                     vkCmdPipelineBarrier2(frame.buffer, &dependency);
                     return nullptr;
                   }),
            "1 in place");
}

TEST_P(Finding, AnArrayGivesItsFirstLayerAndLevel) {
  begin();
  VkImageCreateInfo info = target_info();
  info.arrayLayers = info.mipLevels = 2;
  Texture& array = texture(info);
  const auto clear_the_rest = [&](const Recorder& frame) {
    for (const VkImageSubresourceRange range :
         {VkImageSubresourceRange{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 1, 1},
          {VK_IMAGE_ASPECT_COLOR_BIT, 1, 1, 0, 2}}) {
      const VkImageMemoryBarrier barrier{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                         nullptr,
                                         vk::kTransfer.access,
                                         vk::kTransfer.access,
                                         VK_IMAGE_LAYOUT_UNDEFINED,
                                         kDestination,
                                         VK_QUEUE_FAMILY_IGNORED,
                                         VK_QUEUE_FAMILY_IGNORED,
                                         array.image.get(),
                                         range};
      vkCmdPipelineBarrier(frame.buffer, vk::kTransfer.stages, vk::kTransfer.stages, 0, 0, nullptr, 0,
                           nullptr, 1, &barrier);
      const VkClearColorValue colour = colour_of(frame.frame, 9);
      vkCmdClearColorImage(frame.buffer, array.image.get(), kDestination, &colour, 1, &range);
    }
    return nullptr;
  };
  EXPECT_EQ(played(2,
                   [&](const Recorder& frame) {
                     frame.draw(array, 1);
                     frame.draw(array, 2);
                     clear_the_rest(frame);
                     return &array;
                   }),
            "1 copied, 2 in place");
  EXPECT_EQ(played(1, clear_the_rest), "");
}

TEST_P(Finding, ViewportsAndRenderAreasTellWhatWasDrawn) {
  begin();
  Texture& scene = texture();
  const auto drawn_by = [&](const Pass& pass) {
    return play(1,
                [&](const Recorder& frame) {
                  frame.clear(scene, 9);
                  frame.move(scene, kAttached);
                  frame.render(scene, 1, pass);
                  return nullptr;
                })
        .offers.at(0)
        .offer.drawn;
  };
  constexpr VkAttachmentLoadOp kLoad = VK_ATTACHMENT_LOAD_OP_LOAD;
  EXPECT_EQ(drawn_by({.load = kLoad}), (Region{0, 0, kSize}));
  EXPECT_EQ(drawn_by({.load = kLoad, .viewport = {{0, 0, 24, 18, 0, 1}}}), (Region{0, 0, {24, 18}}));
  EXPECT_EQ(drawn_by({.load = kLoad, .viewport = {{2, 16, 16, -12, 0, 1}}}), (Region{2, 4, {16, 12}}));
  EXPECT_EQ(drawn_by({.load = kLoad, .area = {{{0, 0}, {20, 15}}}}), (Region{0, 0, {20, 15}}));
}

TEST_P(Finding, HistoryIsNotOfferedAndPassesWithNoReadBetweenAreOneRole) {
  begin();
  const std::array pair{&texture(), &texture()};
  EXPECT_EQ(played(4,
                   [&](const Recorder& frame) {
                     Texture& history = *pair[frame.frame % 2];
                     Texture& scene = *pair[1 - frame.frame % 2];
                     frame.move(history, kSampled);
                     frame.move(scene, kAttached);
                     frame.render(scene, 1);
                     frame.move(scene, kAttached);
                     frame.render(scene, 2, {.load = VK_ATTACHMENT_LOAD_OP_LOAD});
                     return &scene;
                   }),
            "2 in place");
  EXPECT_EQ(played(1, [](const Recorder&) { return nullptr; }), "");
}

}  // namespace
}  // namespace hdrlift::test
