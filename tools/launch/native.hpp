#pragma once

#include "tools/launch/binary.hpp"
#include "tools/launch/script.hpp"
#include "tools/launch/traits.hpp"

namespace hdrlift {

/// What SDL 2.0.22 and later take for "Wayland if it works".
inline constexpr const char* kSdlDriverList = "wayland,x11";

/// Judges a Linux program by its SDL, or else by the window systems that it names. The kind is unknown for a
/// program that shows no sign of a window, such as a wrapper.
GameTraits judge_native(const Binary& program, const Words& arguments, const Scope& scope);

/// Takes over a window system that the arguments name, as in `--wsi xcb`, and says whether they do.
bool follow_arguments(const Words& arguments, GameTraits& traits);

}  // namespace hdrlift
