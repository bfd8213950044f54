#include "tests/display/fixtures.hpp"

#include <wayland-client.h>

#include <algorithm>
#include <numeric>

#include "core/base/error.hpp"
#include "protocols/color-management-v1.h"
#include "tests/support/paths.hpp"

namespace hdrlift::test {
namespace {

void put(std::string& edid, size_t offset, const std::vector<uint8_t>& bytes) {
  std::ranges::copy(bytes, &edid.at(offset));
}

uint8_t low_byte(size_t value) {
  return static_cast<uint8_t>(value);
}

}  // namespace

void fix_checksums(std::string& edid) {
  for (size_t start = 0; start + 128 <= edid.size(); start += 128)
    edid[start + 127] = static_cast<char>(-std::accumulate(&edid[start], &edid[start + 127], 0));
}

std::string make_edid(const EdidRecipe& recipe) {
  std::string edid(256, '\0');
  put(edid, 0, {0, 255, 255, 255, 255, 255, 255, 0, 0x52, 0x74});
  put(edid, 10, {low_byte(recipe.product_code), low_byte(recipe.product_code >> 8), recipe.serial});
  put(edid, 18, {1, 4});
  put(edid, 57, {0xfc, 0, 'T', 'e', 's', 't', ' ', 'P', 'a', 'n', 'e', 'l', '\n', ' ', ' '});
  const size_t codes = recipe.codes.size();
  put(edid, 126,
      {1, 0, 2, 3, low_byte(8 + codes), 0, low_byte(0xe3 + codes), 6, low_byte(recipe.pq ? 5 : 1), 1});
  put(edid, 136, recipe.codes);
  fix_checksums(edid);
  return edid;
}

std::string with_displayid(std::string edid, const std::vector<uint8_t>& data_blocks) {
  const size_t start = edid.size();
  edid.resize(start + 128);
  ++edid[126];
  put(edid, start, {0x70, 0x20, 121, 2, 0});
  put(edid, start + 5, data_blocks);
  fix_checksums(edid);
  return edid;
}

Path plug_in(const std::string& connector, const std::string& edid) {
  const Path drm = scratch_folder() / "drm";
  setenv("HDRLIFT_DRM_FOLDER", drm.c_str(), 1);
  Path folder = drm / ("card1-" + connector);
  write_file(folder / "edid", edid);
  write_file(folder / "status", edid.empty() ? "disconnected\n" : "connected\n");
  write_file(folder / "enabled", edid.empty() ? "disabled\n" : "enabled\n");
  return folder;
}

GameWindow::GameWindow() : display(wl_display_connect(nullptr)) {
  if (!display) throw Error("no compositor");
  static constexpr wl_registry_listener kListener{
      .global =
          [](void* data, wl_registry* registry, uint32_t name, const char* interface, uint32_t) {
            auto& self = *static_cast<GameWindow*>(data);
            if (std::string_view(interface) == "wl_compositor")
              self.compositor_ =
                  static_cast<wl_compositor*>(wl_registry_bind(registry, name, &wl_compositor_interface, 1));
            if (std::string_view(interface) == "wp_color_manager_v1") self.color_manager_name_ = name;
            if (std::string_view(interface) == "wl_output")
              self.outputs_.push_back(
                  static_cast<wl_output*>(wl_registry_bind(registry, name, &wl_output_interface, 1)));
          },
      .global_remove = [](void*, wl_registry*, uint32_t) {}};
  registry_ = wl_display_get_registry(display);
  wl_registry_add_listener(registry_, &kListener, this);
  wl_display_roundtrip(display);
  surface = wl_compositor_create_surface(compositor_);
  wl_display_roundtrip(display);
}

GameWindow::~GameWindow() {
  drop_color_surface();
  if (color_manager_) wp_color_manager_v1_destroy(color_manager_);
  for (wl_output* output : outputs_) wl_output_destroy(output);
  wl_surface_destroy(surface);
  wl_compositor_destroy(compositor_);
  wl_registry_destroy(registry_);
  wl_display_disconnect(display);
}

void GameWindow::bind_color_manager() {
  if (color_manager_) return;
  color_manager_ = static_cast<wp_color_manager_v1*>(
      wl_registry_bind(registry_, color_manager_name_, &wp_color_manager_v1_interface, 1));
}

void GameWindow::take_color_surface() {
  bind_color_manager();
  color_surface_ = wp_color_manager_v1_get_surface(color_manager_, surface);
  wl_display_flush(display);
}

void GameWindow::drop_color_surface() {
  if (color_surface_) wp_color_management_surface_v1_destroy(std::exchange(color_surface_, nullptr));
}

void GameWindow::commit() const {
  wl_surface_commit(surface);
  wl_display_flush(display);
}

}  // namespace hdrlift::test
