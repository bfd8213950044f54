#pragma once

#include <string>

#include "core/base/files.hpp"

/// Files that look like those of games, SDL and Wine. Names are relative to the test's scratch folder.
namespace hdrlift::test {

/// What `strings` finds in Debian 11's SDL 2.0.14, and what SDL 2.0.22 adds to it.
inline const std::string kOldSdl = "SDL X11 video driver SDL Wayland video driver";
inline const std::string kNewSdl = kOldSdl + " SDL_QUIT_ON_LAST_WINDOW_CLOSE";

Path make_script(const Path& name, const std::string& text);
/// A real ELF program that holds `text`. `options` are for the compiler.
Path make_program(const Path& name, const std::string& text, const std::string& options = "");
/// libSDL2-2.0.so.0 in that folder.
Path make_sdl(const Path& folder, const std::string& text);
/// A program that is linked with SDL 2, and does not say where that is.
Path make_sdl_game(const Path& name, const std::string& options = "", const std::string& text = "");
/// A manifest with gamescope's name and switches, in a folder of XDG_DATA_HOME.
void install_gamescope_layer(const std::string& library = "lib.so");

}  // namespace hdrlift::test
