#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/base/files.hpp"

struct wl_compositor;
struct wl_display;
struct wl_output;
struct wl_registry;
struct wl_surface;
struct wp_color_management_surface_v1;
struct wp_color_manager_v1;

namespace hdrlift::test {

/// An EDID of manufacturer "TST", with one CTA-861 block.
struct EdidRecipe {
  uint16_t product_code = 1;
  uint8_t serial = 0;
  /// The HDR static metadata block's maximum, frame average and minimum. 96 is 400 nits, and 32 more doubles
  /// it.
  std::vector<uint8_t> codes;
  bool pq = true;
};

std::string make_edid(const EdidRecipe& recipe);
/// Adds a DisplayID 2 block that holds these data blocks.
std::string with_displayid(std::string edid, const std::vector<uint8_t>& data_blocks);
/// Makes the checksum of each whole block right.
void fix_checksums(std::string& edid);

/// Adds a connector to a sysfs of the test's own, which hdrlift then reads. Returns its folder.
Path plug_in(const std::string& connector, const std::string& edid);

/// A game's side of a Wayland connection: a surface and every output. It never reads its socket again.
class GameWindow {
 public:
  GameWindow();
  GameWindow(const GameWindow&) = delete;
  GameWindow& operator=(const GameWindow&) = delete;
  ~GameWindow();

  /// What a driver does at a present.
  void commit() const;
  // What a game does that describes its colours itself.
  void bind_color_manager();
  void take_color_surface();
  void drop_color_surface();

  wl_display* display = nullptr;
  wl_surface* surface = nullptr;

 private:
  wl_registry* registry_ = nullptr;
  wl_compositor* compositor_ = nullptr;
  std::vector<wl_output*> outputs_;
  uint32_t color_manager_name_ = 0;
  wp_color_manager_v1* color_manager_ = nullptr;
  wp_color_management_surface_v1* color_surface_ = nullptr;
};

}  // namespace hdrlift::test
