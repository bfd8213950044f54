// test_game PICTURE [--frames N] [--format N] [--space N] [--max-nits N] [--sleep-ms N]
//                   [--exit 1] [--scene 1]
//
// Shows a picture in a Wayland window. A PNG's values, or a PFM's, are stored as they are, so they are the
// signal. The format and the colour space are Vulkan's numbers, and --max-nits sets HDR metadata. Each image
// is drawn once and then only presented, so that a run measures the layers. With --exit it destroys nothing.
// With --scene it also has a scene buffer, from which the picture could have come.
#include <wayland-client.h>
#include <xdg-shell.h>

#include <chrono>
#include <cstdio>
#include <map>
#include <set>
#include <thread>

#include "core/image/png.hpp"
#include "tests/harness/still_scene.hpp"
#include "tools/images/pfm.hpp"
// clang-format off
#include <vulkan/vulkan_wayland.h>
// clang-format on

namespace hdrlift::test {
namespace {

struct Desktop {
  wl_display* display = wl_display_connect(nullptr);
  wl_compositor* compositor = nullptr;
  xdg_wm_base* shell = nullptr;
  wl_surface* surface = nullptr;

  Desktop() {
    if (!display) throw Error("there is no Wayland display");
    static constexpr wl_registry_listener kRegistry{
        [](void* data, wl_registry* registry, uint32_t name, const char* interface, uint32_t) {
          auto& self = *static_cast<Desktop*>(data);
          if (interface == std::string_view("wl_compositor")) {
            self.compositor =
                static_cast<wl_compositor*>(wl_registry_bind(registry, name, &wl_compositor_interface, 4));
          } else if (interface == std::string_view("xdg_wm_base")) {
            self.shell =
                static_cast<xdg_wm_base*>(wl_registry_bind(registry, name, &xdg_wm_base_interface, 1));
          }
        },
        [](void*, wl_registry*, uint32_t) {}};
    static constexpr xdg_wm_base_listener kShell{
        [](void*, xdg_wm_base* base, uint32_t serial) { xdg_wm_base_pong(base, serial); }};
    static constexpr xdg_surface_listener kWindow{
        [](void*, xdg_surface* window, uint32_t serial) { xdg_surface_ack_configure(window, serial); }};
    wl_registry_add_listener(wl_display_get_registry(display), &kRegistry, this);
    wl_display_roundtrip(display);
    xdg_wm_base_add_listener(shell, &kShell, nullptr);
    surface = wl_compositor_create_surface(compositor);
    xdg_surface* window = xdg_wm_base_get_xdg_surface(shell, surface);
    xdg_surface_add_listener(window, &kWindow, nullptr);
    xdg_surface_get_toplevel(window);
    wl_surface_commit(surface);
    wl_display_roundtrip(display);
  }
};

void play(const std::vector<std::string>& words) {
  std::map<std::string, int> numbers{{"--frames", 3},   {"--format", VK_FORMAT_B8G8R8A8_UNORM},
                                     {"--space", 0},    {"--max-nits", 0},
                                     {"--sleep-ms", 0}, {"--exit", 0},
                                     {"--scene", 0}};
  for (size_t index = 1; index < words.size(); index += 2)
    numbers.at(words[index]) = std::stoi(words.at(index + 1));
  const std::string bytes = read_file(words.at(0), SIZE_MAX / 2).value();
  const Image picture = is_png(bytes) ? decode_png(bytes).signal : decode_pfm(bytes, {});

  const Desktop desktop;
  GameOptions options{
      .instance_extensions = {VK_KHR_SURFACE_EXTENSION_NAME, VK_KHR_WAYLAND_SURFACE_EXTENSION_NAME}};
  if (numbers["--space"]) options.instance_extensions.push_back(VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME);
  if (numbers["--max-nits"]) options.device_extensions.push_back(VK_EXT_HDR_METADATA_EXTENSION_NAME);
  Game game(options);
  const VkWaylandSurfaceCreateInfoKHR surface_info{.sType = VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR,
                                                   .display = desktop.display,
                                                   .surface = desktop.surface};
  VkSurfaceKHR surface{};
  vk::check(vkCreateWaylandSurfaceKHR(game.instance(), &surface_info, nullptr, &surface),
            "vkCreateWaylandSurfaceKHR");
  VkSurfaceCapabilitiesKHR capabilities{};
  vkGetPhysicalDeviceSurfaceCapabilitiesKHR(game.gpu().physical, surface, &capabilities);
  Window window(game, surface);
  window.info.minImageCount = capabilities.minImageCount;
  window.info.imageFormat = static_cast<VkFormat>(numbers["--format"]);
  window.info.imageColorSpace = static_cast<VkColorSpaceKHR>(numbers["--space"]);
  window.info.imageExtent = {picture.size.width, picture.size.height};

  std::set<uint32_t> drawn;
  std::optional<StillScene> scene;
  VkResult result = VK_ERROR_OUT_OF_DATE_KHR;
  for (int frame = 0; frame < numbers["--frames"]; ++frame) {
    if (result == VK_ERROR_OUT_OF_DATE_KHR) {
      vk::check(window.create(), "vkCreateSwapchainKHR");
      if (numbers["--max-nits"]) window.set_metadata(static_cast<float>(numbers["--max-nits"]));
      drawn.clear();
      if (numbers["--scene"]) scene.emplace(game, window, picture, StillScene::Fate::kept);
    }
    if (scene) {
      result = scene->show();
    } else {
      const uint32_t index = window.acquire();
      window.draw(index, drawn.insert(index).second ? &picture : nullptr);
      result = window.present(index);
    }
    if (result != VK_ERROR_OUT_OF_DATE_KHR) vk::check(result, "vkQueuePresentKHR");
    if (wl_display_roundtrip(desktop.display) < 0) throw Error("the compositor ended the connection");
    std::this_thread::sleep_for(std::chrono::milliseconds(numbers["--sleep-ms"]));
  }
  if (numbers["--exit"]) std::exit(0);
}

}  // namespace
}  // namespace hdrlift::test

int main(int argc, char** argv) {
  try {
    hdrlift::test::play({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& failure) {
    std::fprintf(stderr, "test_game: %s\n", failure.what());
    return 1;
  }
}
