#include <sys/mman.h>

#include <cstring>

#include "tests/harness/layer_fixture.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

using Loading = LayerFixture;

std::string library() {
  return std::filesystem::directory_iterator(build_folder() / "lib/hdrlift")->path() / "libhdrlift.so";
}

bool has(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

TEST(Library, ExportsOnlyTheLoadersEntryPoints) {
  EXPECT_EQ(run({"nm", "-D", "--defined-only", "--format=just-symbols", library()}).out,
            "hdrliftEnumerateInstanceExtensionProperties\nvkNegotiateLoaderLayerInterfaceVersion\n");
}

TEST(Library, NeedsOnlyTheCLibraryAndIsNeverUnloaded) {
  const std::string dynamic = run({"readelf", "-d", library()}).out;
  EXPECT_PRED2(contains, dynamic, "NODELETE");
  if (contains(dynamic, "san.so")) GTEST_SKIP() << "a sanitizer build needs its runtime";
  for (const std::string& line : split(dynamic, '\n')) {
    if (!contains(line, "NEEDED")) continue;
    EXPECT_TRUE(contains(line, "[libc.so") || contains(line, "[libm.so") || contains(line, "[ld-linux"))
        << line;
  }
}

TEST_F(Loading, AVulkan10GameWithNoApplicationInfoGetsHdr) {
  options.api_version.reset();
  for (const Validation place : {Validation::beneath, Validation::above}) {
    validation = place;
    start();
    EXPECT_EQ(open({VK_FORMAT_B8G8R8A8_SRGB}).show(color_sweep()), VK_SUCCESS);
    EXPECT_LT(code_error(color_sweep()), 0.6);
    EXPECT_TRUE(has(display.instance_extensions, VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME));
    EXPECT_TRUE(has(display.device_extensions, VK_EXT_HDR_METADATA_EXTENSION_NAME));
  }
}

TEST_F(Loading, EvenAVulkan10GamesDriverIsKnownByWhatItSaysItIs) {
  options.api_version.reset();
  display.formats = {kSdr, kScrgb};
  open().show(color_sweep());
  EXPECT_NEAR(shown().at(255, 0).g, 1, 0.002) << "with Mesa, 1.0 in scRGB is white";
  setenv("TEST_ANONYMOUS_DRIVER", "1", 1);
  start();
  open().show(color_sweep());
  EXPECT_NEAR(shown().at(255, 0).g, 203.0 / 80, 0.002)
      << "lavapipe's version number and vendor are unchanged";
}

TEST_F(Loading, MakesNoInstanceOrDeviceOfItsOwn) {
  open().show(color_sweep());
  EXPECT_EQ(call_count("CreateInstance"), 1);
  EXPECT_EQ(call_count("CreateDevice"), 1);
}

TEST_F(Loading, TheGameSeesNothingOfTheExtensionsThatOnlyTheLayerEnabled) {
  const Window& made = window();
  const auto formats = vk::enumerate<VkSurfaceFormatKHR>("formats", [&](auto... list) {
    return vkGetPhysicalDeviceSurfaceFormatsKHR(game->gpu().physical, made.info.surface, list...);
  });
  ASSERT_EQ(formats.size(), 2);
  for (const VkSurfaceFormatKHR format : formats) EXPECT_EQ(format.colorSpace, kSdr.colorSpace);
  EXPECT_EQ(game->find<PFN_vkVoidFunction>("vkSetHdrMetadataEXT"), nullptr);
}

TEST_F(Loading, ADeviceWithoutSwapchainsIsLeftAsItWas) {
  options.device_extensions.clear();
  start();
  EXPECT_TRUE(display.device_extensions.empty());
  EXPECT_EQ(game->find<PFN_vkVoidFunction>("vkCreateSwapchainKHR"), nullptr);
}

TEST_F(Loading, SeveralInstancesLiveSideBySideAndEndInAnyOrder) {
  Window& first = open();
  Game other(options);
  {
    Window second(other);
    ASSERT_EQ(second.create(), VK_SUCCESS);
    first.show(color_sweep());
    stop();
    second.show(color_sweep());
  }
  EXPECT_LT(code_error(color_sweep()), 0.6);
  EXPECT_EQ(other.finish(), "");
}

TEST_F(Loading, NullHandlesAreDestroyedQuietly) {
  Window& made = open();
  vkDestroySwapchainKHR(game->device(), {}, nullptr);
  vkDestroySurfaceKHR(game->instance(), {}, nullptr);
  game->find<PFN_vkDestroyDevice>("vkDestroyDevice")(nullptr, nullptr);
  vkDestroyInstance(nullptr, nullptr);
  EXPECT_EQ(made.show(color_sweep()), VK_SUCCESS);
}

TEST_F(Loading, AHandleThatComesBackIsANewSwapchain) {
  Window& made = open();
  made.destroy();
  made.info.imageArrayLayers = 2;
  ASSERT_EQ(made.create(), VK_SUCCESS);
  ASSERT_EQ(display.swapchains[0].handle, display.swapchains[1].handle);
  made.show(color_sweep());
  EXPECT_EQ(largest_difference(shown(), color_sweep()), 0);
}

TEST_F(Loading, SwapchainsThatTheGameLeaksAreCleanedUp) {
  validation = Validation::none;
  const int before = live_objects();
  VkSwapchainCreateInfoKHR info = window().info;
  VkSwapchainKHR leaked{};
  ASSERT_EQ(vkCreateSwapchainKHR(game->device(), &info, nullptr, &leaked), VK_SUCCESS);
  EXPECT_GT(live_objects(), before + 20);
  stop();
  EXPECT_EQ(live_objects(), before);
}

/// Structs in pages that cannot be written, the last of them at the very end of what can be read.
class ReadOnly {
 public:
  ReadOnly() { mprotect(page_ + kPage, kPage, PROT_NONE); }
  ~ReadOnly() { munmap(page_, 2 * kPage); }

  template <typename Struct>
  const Struct* add(const Struct& value) {
    mprotect(page_, kPage, PROT_READ | PROT_WRITE);
    std::memcpy(page_ + (free_ -= sizeof value), &value, sizeof value);
    mprotect(page_, kPage, PROT_READ);
    return reinterpret_cast<const Struct*>(page_ + free_);
  }

 private:
  static constexpr size_t kPage = 4096;
  char* page_ = static_cast<char*>(mmap(nullptr, 2 * kPage, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  size_t free_ = kPage;
};

TEST_F(Loading, KeepsUnknownChainMembersAndNeverWritesToTheGamesStructs) {
  constexpr auto kFirst = static_cast<VkStructureType>(1000999001),
                 kLast = static_cast<VkStructureType>(1000999002);
  validation = Validation::none;
  Window& made = window();
  ReadOnly memory;
  const VkBaseInStructure last{kLast};
  const VkFormat format = kSdr.format;
  const VkImageFormatListCreateInfo list{VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, &last, 1, &format};
  made.info.pNext = memory.add(VkBaseInStructure{kFirst, reinterpret_cast<const VkBaseInStructure*>(&list)});
  VkSwapchainKHR swapchain{};
  ASSERT_EQ(vkCreateSwapchainKHR(game->device(), memory.add(made.info), nullptr, &swapchain), VK_SUCCESS);
  vkDestroySwapchainKHR(game->device(), swapchain, nullptr);
  EXPECT_EQ(display.swapchains[0].info.imageColorSpace, kHdr10.colorSpace);
  EXPECT_EQ(display.swapchains[0].chain, (std::vector{kFirst, kLast}));

  ASSERT_EQ(made.create(), VK_SUCCESS);
  const auto* regions = memory.add(VkPresentRegionsKHR{VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR, &last, 1});
  const Image picture = color_sweep();
  const uint32_t index = made.acquire();
  made.draw(index, &picture);
  made.present(index,
               memory.add(VkBaseInStructure{kFirst, reinterpret_cast<const VkBaseInStructure*>(regions)}));
  EXPECT_EQ(display.frames.at(0).chain, (std::vector{kFirst, kLast}));
}

TEST_F(Loading, ABrokenFileIsReportedWithItsLineAndTheGameStillGetsHdr) {
  write_file(config_folder() / "config.toml", "version = 1\n[display]\npeak_nits = = 3\n");
  open().show(color_sweep());
  EXPECT_LT(code_error(color_sweep()), 0.6);
  EXPECT_PRED2(contains, logged(), "config.toml:3");
}

}  // namespace
}  // namespace hdrlift::test
