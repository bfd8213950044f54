#include "tests/harness/layer_fixture.hpp"

#include <dlfcn.h>

#include <chrono>
#include <cmath>
#include <thread>

#include "tests/support/paths.hpp"
#include "tools/gpu/texels.hpp"

namespace hdrlift::test {

void LayerFixture::SetUp() {
  reset_test_display();
  objects_before_ = live_objects();
  options.own_calls = [] { return std::make_shared<GamesOwnCalls>(); };
  const std::string build = build_folder();
  setenv("XDG_DATA_DIRS", (build + "/share:" + build + "/tests/share:/usr/share").c_str(), 1);
  setenv("NODEVICE_SELECT", "1", 1);
  // The layer logs a status line only when it changes, and tests in one process must each get theirs.
  setenv("HDRLIFT_LOG", "debug", 1);
  constexpr const char* kLavapipe = "/usr/share/vulkan/icd.d/lvp_icd.x86_64.json";
  if (std::filesystem::exists(kLavapipe)) setenv("VK_ICD_FILENAMES", kLavapipe, 1);
  // Mesa and LLVM lose memory of their own each time they are unloaded, which would hide a leak of the
  // layer's.
  dlopen("libvulkan_lvp.so", RTLD_LAZY | RTLD_NODELETE);
  // A sanitizer's suppressions can name only a library that is still there.
  dlopen("libVkLayer_khronos_validation.so", RTLD_LAZY | RTLD_NODELETE);
  log_.emplace();
}

void LayerFixture::TearDown() {
  end_faults();
  stop();
  EXPECT_EQ(live_objects(), objects_before_);
  const std::string log = logged();
  log_.reset();
  if (HasFailure()) std::cerr << log.substr(log.size() - std::min<size_t>(log.size(), 600));
}

Game& LayerFixture::start(const std::string& settings) {
  stop();
  setenv("HDRLIFT_SET", settings.c_str(), 1);
  const char* layer =
      explicit_layer || validation != Validation::above ? explicit_layer : "VK_LAYER_HDRLIFT_explicit";
  setenv("HDRLIFT", layer ? "0" : "1", 1);
  options.layers.clear();
  if (validation == Validation::above) options.layers.push_back(Findings::kLayer);
  if (layer) options.layers.push_back(layer);
  if (validation == Validation::beneath) options.layers.push_back(Findings::kLayer);
  options.layers.push_back("VK_LAYER_TEST_display");
  options.validate = validation != Validation::none;
  return game.emplace(options);
}

Window& LayerFixture::window(VkSurfaceKHR surface) {
  return windows.emplace_back(game ? *game : start(), surface);
}

Window& LayerFixture::open(VkSurfaceFormatKHR format) {
  Window& made = window();
  made.info.imageFormat = format.format;
  made.info.imageColorSpace = format.colorSpace;
  vk::check(made.create(), "vkCreateSwapchainKHR");
  return made;
}

void LayerFixture::stop() {
  windows.clear();
  if (game) {
    const std::string findings = game->finish();
    EXPECT_TRUE(findings.empty()) << findings.substr(0, 1500);
  }
  game.reset();
  EXPECT_EQ(join(std::exchange(display.problems, {}), "; "), "");
}

Image LayerFixture::shown(int index) {
  const auto& frames = test_display().frames;
  const PresentedFrame& frame = frames.at(index < 0 ? frames.size() + index : index);
  return unpack_texels(frame.texels.data(), frame.format.format, {frame.size.width, frame.size.height});
}

double LayerFixture::code_error(const Image& picture) {
  if (test_display().frames.back().format.colorSpace != kHdr10.colorSpace) return INFINITY;
  return largest_difference(shown(), exact_hdr10(picture)) * 1023;
}

bool LayerFixture::show_until(Window& window, const Image& picture, const std::function<bool()>& done) {
  using namespace std::chrono_literals;
  const auto deadline = std::chrono::steady_clock::now() + 20s;
  while (std::chrono::steady_clock::now() < deadline) {
    if (window.show(picture) == VK_ERROR_OUT_OF_DATE_KHR) vk::check(window.create(), "vkCreateSwapchainKHR");
    if (done()) return true;
    std::this_thread::sleep_for(10ms);
  }
  return false;
}

std::string LayerFixture::logged() {
  return log_->take();
}

}  // namespace hdrlift::test
