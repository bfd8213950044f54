#pragma once

#include <optional>

struct wl_display;

namespace hdrlift {

/// The objects of color-management-v1 that others hold on a game's connection. A wl_surface can have only one
/// colour surface, and asking for a second ends the connection.
struct ColorUsers {
  struct Objects {
    bool manager = false;
    bool surface = false;
  };

  /// Of the program itself, or of Wine.
  Objects game;
  /// Of any other library: a toolkit, a driver or a layer.
  Objects libraries;
};

/// Looks at what exists now, for all windows of the connection. Nothing when there is no telling. Any thread
/// may call it.
std::optional<ColorUsers> find_color_users(wl_display* display);

}  // namespace hdrlift
