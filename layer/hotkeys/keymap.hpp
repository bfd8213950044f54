#pragma once

#include "core/base/files.hpp"
#include "layer/hotkeys/bindings.hpp"

namespace hdrlift::layer {

/// Reads a compositor's XKB keymap of `size` bytes. Empty when it is damaged, or there is no libxkbcommon.
KeyLayout read_keymap(const FileDescriptor& file, size_t size);

}  // namespace hdrlift::layer
