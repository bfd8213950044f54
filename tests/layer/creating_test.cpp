#include <cmath>

#include "core/render/renderer.hpp"
#include "tests/harness/layer_fixture.hpp"
#include "tests/support/process.hpp"
#include "tools/gpu/texels.hpp"

namespace hdrlift::test {
namespace {

/// Runs with validation beneath the layer, and again with it above.
class Creating : public LayerFixture, public testing::WithParamInterface<Validation> {
 protected:
  Creating() { validation = GetParam(); }

  void expect_exact(Window& made) {
    ASSERT_EQ(made.show(sweep), VK_SUCCESS);
    EXPECT_LT(code_error(sweep), 0.6);
  }

  void expect_untouched(Window& made, const std::string& reason) {
    ASSERT_EQ(made.show(sweep), VK_SUCCESS);
    EXPECT_EQ(display.frames.back().format.colorSpace, made.info.imageColorSpace);
    EXPECT_EQ(largest_difference(shown(), sweep), 0);
    EXPECT_EQ(display.swapchains.back().info.imageUsage, made.info.imageUsage);
    EXPECT_PRED2(contains, logged(), reason);
  }

  const Image sweep = color_sweep();
};

INSTANTIATE_TEST_SUITE_P(Validation, Creating, testing::Values(Validation::beneath, Validation::above),
                         [](const auto& test) {
                           return test.param == Validation::above ? "Above" : "Beneath";
                         });

TEST_P(Creating, EveryRealImageGetsAProxyAndAShortArrayIsIncomplete) {
  display.extra_images = 2;
  Window& made = open();
  ASSERT_EQ(made.images.size(), 5);
  std::array<VkImage, 3> few{};
  uint32_t count = 2;
  EXPECT_EQ(vkGetSwapchainImagesKHR(game->device(), made.swapchain, &count, few.data()), VK_INCOMPLETE);
  EXPECT_EQ(count, 2);
  EXPECT_EQ(few, (std::array<VkImage, 3>{made.images[0], made.images[1], {}}));
  for (int frame = 0; frame < 11; ++frame) expect_exact(made);
}

TEST_P(Creating, ProxiesTakeTheGamesFormatUsageAndSharingButNeverStorage) {
  options.families = {0, kComputeFamily};
  Window& made = window();
  made.info.imageFormat = VK_FORMAT_B8G8R8A8_SRGB;
  made.info.imageSharingMode = VK_SHARING_MODE_CONCURRENT;
  made.info.queueFamilyIndexCount = 2;
  made.info.pQueueFamilyIndices = options.families.data();
  ASSERT_EQ(made.create(), VK_SUCCESS);
  const VkImageCreateInfo proxy = last_image_info(VK_FORMAT_B8G8R8A8_SRGB);
  EXPECT_EQ(proxy.usage, made.info.imageUsage | VK_IMAGE_USAGE_SAMPLED_BIT);
  EXPECT_EQ(proxy.sharingMode, VK_SHARING_MODE_CONCURRENT);
  EXPECT_EQ(proxy.queueFamilyIndexCount, 2);
  expect_exact(made);
}

TEST_P(Creating, MutableFormatAndItsListGoToTheProxiesOnly) {
  options.device_extensions.push_back(VK_KHR_SWAPCHAIN_MUTABLE_FORMAT_EXTENSION_NAME);
  options.device_extensions.push_back(VK_KHR_IMAGE_FORMAT_LIST_EXTENSION_NAME);
  Window& made = window();
  const std::array formats{VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB};
  const VkImageFormatListCreateInfo list{VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, nullptr, 2,
                                         formats.data()};
  made.info.flags = VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR;
  made.info.pNext = &list;
  ASSERT_EQ(made.create(), VK_SUCCESS);
  EXPECT_EQ(display.swapchains[0].info.flags, 0);
  EXPECT_TRUE(display.swapchains[0].chain.empty());
  EXPECT_TRUE(last_image_info(formats[0]).flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT);
  vk::make_view(game->gpu(), made.images[0], formats[1]);
  expect_exact(made);
}

TEST_P(Creating, EverySdrFormatGivesTheSamePicture) {
  const std::array formats{VK_FORMAT_B8G8R8A8_UNORM,           VK_FORMAT_B8G8R8A8_SRGB,
                           VK_FORMAT_R8G8B8A8_UNORM,           VK_FORMAT_R8G8B8A8_SRGB,
                           VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_FORMAT_A2R10G10B10_UNORM_PACK32,
                           VK_FORMAT_R16G16B16A16_UNORM,       VK_FORMAT_R16G16B16A16_SFLOAT};
  for (const VkFormat format : formats) display.formats.push_back({format});
  for (const VkFormat format : formats) {
    std::vector<std::byte> texels(sweep.pixels.size() * texel_bytes(format));
    pack_texels(sweep, format, texels.data());
    open({format}).show(sweep);
    EXPECT_LT(code_error(unpack_texels(texels.data(), format, sweep.size)), 0.6) << format;
  }
  for (size_t index = 1; index < 4; ++index)
    EXPECT_TRUE(display.frames[index].texels == display.frames[0].texels);
}

TEST_P(Creating, AGameThatOnlyStoresToItsImagesWorks) {
  display.formats.push_back({VK_FORMAT_R8G8B8A8_UNORM});
  Window& made = window();
  made.info.imageFormat = VK_FORMAT_R8G8B8A8_UNORM;
  made.info.imageUsage = VK_IMAGE_USAGE_STORAGE_BIT;
  ASSERT_EQ(made.create(), VK_SUCCESS);
  const uint32_t index = made.acquire();

  // The game's compute shader is hdrlift's own, set to copy a flat grey.
  const vk::Gpu& gpu = game->gpu();
  const vk::BoundImage flat(gpu,
                            vk::image_info(made.info.imageFormat, sweep.size,
                                           VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT));
  vk::Commands fill(gpu, 0);
  fill.begin();
  fill.transition(flat.image.get(), VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL, vk::kAnything,
                  vk::kTransfer);
  const VkClearColorValue color{{0.4F, 0.4F, 0.4F, 1}};
  vkCmdClearColorImage(fill.get(), flat.image.get(), VK_IMAGE_LAYOUT_GENERAL, &color, 1, &vk::kWholeImage);
  fill.transition(flat.image.get(), VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, vk::kTransfer,
                  vk::kAnything);
  fill.end();
  VkCommandBuffer filling = fill.get();
  game->queue()
      .submit({.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &filling})
      ->wait();
  Pipelines pipelines(gpu);
  Renderer renderer(pipelines, {sweep.size,
                                made.info.imageFormat,
                                false,
                                *find_route(gpu, made.info.imageFormat, VK_IMAGE_USAGE_STORAGE_BIT),
                                VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
                                {{flat.image.get(), made.images[index]}}});
  PlanInput input{.display = {.peak_nits = 203}, .source = {sweep.size}, .target = {Encoding::sdr, 8}};
  input.settings.enabled = input.settings.output.dither = false;
  input.settings.expand.method = ExpandMethod::none;
  renderer.submitted(
      made.submit(index, renderer.frame(renderer.prepare(make_plan(input), nullptr), {}, game->queue())));
  ASSERT_EQ(made.present(index), VK_SUCCESS);
  EXPECT_LT(code_error(Image(sweep.size, grey(0.4))), 0.6);
}

TEST_P(Creating, TheGameMayBindItsOwnImagesToSwapchainMemory) {
  Window& made = open();
  const VkImageSwapchainCreateInfoKHR of_swapchain{VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR, nullptr,
                                                   made.swapchain};
  VkImageCreateInfo info = vk::image_info(kSdr.format, sweep.size, made.info.imageUsage);
  info.pNext = &of_swapchain;
  std::vector<vk::Image> own;
  for (uint32_t index = 0; index < made.images.size(); ++index) {
    made.images[index] = own.emplace_back(vk::make(game->gpu(), info)).get();
    const VkBindImageMemorySwapchainInfoKHR where{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR,
                                                  nullptr, made.swapchain, index};
    const VkBindImageMemoryInfo bind{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &where, made.images[index]};
    ASSERT_EQ(vkBindImageMemory2(game->device(), 1, &bind), VK_SUCCESS);
  }
  for (int frame = 0; frame < 4; ++frame) expect_exact(made);
  vkDeviceWaitIdle(game->device());
}

TEST_P(Creating, WithoutStorageOrANameForTheFormatTheFrameIsCopiedInBands) {
  const Image tall = color_sweep(601);
  for (const VkFormat format : {VK_FORMAT_A2R10G10B10_UNORM_PACK32, VK_FORMAT_A2B10G10R10_UNORM_PACK32}) {
    start();
    display.formats = {kSdr, {format, kHdr10.colorSpace}};
    if (format == kHdr10.format) display.usage &= ~VK_IMAGE_USAGE_STORAGE_BIT;
    Window& made = window();
    made.info.imageExtent.height = 601;
    ASSERT_EQ(made.create(), VK_SUCCESS);
    made.show(tall);
    EXPECT_EQ(display.swapchains.back().info.imageFormat, format);
    EXPECT_FALSE(display.swapchains.back().info.imageUsage & VK_IMAGE_USAGE_STORAGE_BIT);
    EXPECT_LT(code_error(tall), 0.6);
  }
}

TEST_P(Creating, ScrgbIsUsedWhereItIsAllThereIs) {
  display.formats = {kSdr, kScrgb};
  for (const bool storage : {true, false}) {
    start(kPlain + std::string(";output.scrgb_nits=80"));
    if (!storage) display.usage &= ~VK_IMAGE_USAGE_STORAGE_BIT;
    open().show(sweep);
    const Image expected = map_pixels(sweep, [](const Rgb& signal) {
      return signal.map([](double value) { return std::pow(value, 2.2) * 203 / 80; });
    });
    EXPECT_LT(largest_difference(shown(), expected), 0.002);
  }
}

TEST_P(Creating, AFailedHdrSwapchainIsRetriedInSdrWithoutTheRetiredOne) {
  Window& made = open();
  display.refused_space = kHdr10.colorSpace;
  ASSERT_EQ(made.create(), VK_SUCCESS);
  EXPECT_EQ(display.swapchains.back().info.oldSwapchain, VkSwapchainKHR{});
  expect_untouched(made, "staying in SDR: vkCreateSwapchainKHR failed");
}

TEST_P(Creating, StayingInSdrCostsNoGpuWorkAndNoImages) {
  for (const bool switched_off : {true, false}) {
    if (!switched_off) display.formats = {kSdr};
    start(switched_off ? "enabled=false" : "");
    expect_untouched(open(), switched_off ? "switched off by HDRLIFT_SET" : "no HDR format");
    for (const char* function :
         {"CreateImage", "AllocateMemory", "QueueSubmit", "CreateComputePipelines", "CreateSampler"}) {
      EXPECT_EQ(call_count(function), 0) << function;
    }
  }
}

TEST_P(Creating, StaysInSdrWhenTheImagesCannotBeWritten) {
  display.usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
  Window& made = window();
  made.info.imageUsage = display.usage;
  ASSERT_EQ(made.create(), VK_SUCCESS);
  EXPECT_EQ(display.swapchains[0].info.imageColorSpace, kSdr.colorSpace);
  EXPECT_PRED2(contains, logged(), "neither storing nor copying");
}

TEST_P(Creating, PassThroughIsLiftedForZinkAlone) {
  options.instance_extensions.push_back(VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME);
  const VkSurfaceFormatKHR pass_through{kSdr.format, VK_COLOR_SPACE_PASS_THROUGH_EXT};
  display.formats.push_back(pass_through);
  options.engine = "DXVK";
  expect_untouched(open(pass_through), "describes its colours to the compositor itself");

  options.engine = "mesa zink";
  start();
  Window& made = window();
  made.info.imageColorSpace = pass_through.colorSpace;
  made.info.compositeAlpha = VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
  made.edit_texels = [](std::span<std::byte> texels) { texels[3] = {}; };
  ASSERT_EQ(made.create(), VK_SUCCESS);
  expect_exact(made);
  // Alpha is the top two bits: the first pixel is still clear, and the second still opaque.
  EXPECT_EQ(display.frames.back().texels[3] >> 6, std::byte{0});
  EXPECT_EQ(display.frames.back().texels[7] >> 6, std::byte{3});
}

using LeavingAlone = LayerFixture;

TEST_F(LeavingAlone, ProtectedSharedLayeredSplitAndUnknownSwapchains) {
  validation = Validation::none;
  const std::map<std::string, std::function<void(VkSwapchainCreateInfoKHR&)>> cases{
      {"protected", [](auto& info) { info.flags = VK_SWAPCHAIN_CREATE_PROTECTED_BIT_KHR; }},
      {"several GPUs",
       [](auto& info) { info.flags = VK_SWAPCHAIN_CREATE_SPLIT_INSTANCE_BIND_REGIONS_BIT_KHR; }},
      {"does not know", [](auto& info) { info.flags = 1U << 29; }},
      {"shared present", [](auto& info) { info.presentMode = VK_PRESENT_MODE_SHARED_DEMAND_REFRESH_KHR; }},
      {"several layers", [](auto& info) { info.imageArrayLayers = 2; }},
  };
  for (const auto& [reason, change] : cases) {
    Window& made = window();
    change(made.info);
    ASSERT_EQ(made.create(), VK_SUCCESS);
    EXPECT_EQ(display.swapchains.back().info.flags, made.info.flags);
    EXPECT_EQ(display.swapchains.back().info.imageFormat, kSdr.format);
    EXPECT_PRED2(contains, logged(), reason);
  }
}

using Handles = LayerFixture;

TEST_F(Handles, TheGameGetsTheDriversOwnSwapchain) {
  validation = Validation::none;
  const Window& made = open();
  EXPECT_EQ(display.swapchains[0].info.imageColorSpace, kHdr10.colorSpace);
  EXPECT_EQ(made.swapchain, display.swapchains[0].handle);
}

}  // namespace
}  // namespace hdrlift::test
