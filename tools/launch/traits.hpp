#pragma once

#include <map>
#include <optional>
#include <string>

namespace hdrlift {

/// Changes to an environment. Nothing as a value unsets the variable.
using Variables = std::map<std::string, std::optional<std::string>>;

/// What a game's files tell of how it opens its window.
struct GameTraits {
  /// Where a script may start several, the later kind counts.
  enum class Kind {
    unknown,
    native,
    /// It is for Windows, but what will run it has not been found.
    windows_program,
    /// It runs in a Wine or a Proton that has been found.
    wine,
    /// It starts games by itself, as Steam, Lutris and Flatpak do.
    launcher,
    /// The command has a gamescope of its own.
    gamescope,
  };
  enum class Wayland {
    not_known,
    /// It manages a Wayland window when `asking` is set.
    when_asked,
    /// It will open one in any case, so it must not be put in gamescope, which has only X11.
    always,
  };

  Kind kind = Kind::unknown;
  Wayland wayland = Wayland::not_known;
  /// What asks it for Wayland and does not stop it from starting, whether or not it is known to manage.
  Variables asking;
  /// Why `wayland` is what it is, for people: "its SDL (lib/libSDL2-2.0.so.0) is older than 2.0.22".
  std::string evidence = "nothing in its files shows that it can use Wayland";
  /// Whether its files name OpenGL and nowhere Vulkan.
  bool opengl_only = false;
};

}  // namespace hdrlift
