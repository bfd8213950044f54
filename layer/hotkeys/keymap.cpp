#include "layer/hotkeys/keymap.hpp"

#include <unistd.h>
#include <xkbcommon/xkbcommon.h>

#include <algorithm>
#include <memory>

#include "core/display/shared_library.hpp"

namespace hdrlift::layer {
namespace {

struct XkbLibrary : SharedLibrary {
  XkbLibrary() : SharedLibrary("libxkbcommon.so.0", 0) {}

  HDRLIFT_IMPORT(xkb_context_new);
  HDRLIFT_IMPORT(xkb_context_set_log_level);
  HDRLIFT_IMPORT(xkb_context_unref);
  HDRLIFT_IMPORT(xkb_keymap_key_get_syms_by_level);
  HDRLIFT_IMPORT(xkb_keymap_new_from_string);
  HDRLIFT_IMPORT(xkb_keymap_num_layouts);
  HDRLIFT_IMPORT(xkb_keymap_unref);
};

/// A keymap of four layouts has about 100 kB.
constexpr size_t kLargestKeymap = 4 << 20;
/// Every key that a shortcut can name is below it.
constexpr uint32_t kKeycodeEnd = 256;

}  // namespace

KeyLayout read_keymap(const FileDescriptor& file, size_t size) {
  const XkbLibrary xkb;
  if (!xkb.complete()) return {};
  // The game's copy of the descriptor may share its offset with this one.
  std::string text(std::min(size, kLargestKeymap), '\0');
  if (pread(file.get(), text.data(), text.size(), 0) <= 0) return {};

  const std::unique_ptr<xkb_context, decltype(xkb.xkb_context_unref)> context(
      xkb.xkb_context_new(XKB_CONTEXT_NO_DEFAULT_INCLUDES), xkb.xkb_context_unref);
  if (!context) return {};
  xkb.xkb_context_set_log_level(context.get(), XKB_LOG_LEVEL_CRITICAL);
  const std::unique_ptr<xkb_keymap, decltype(xkb.xkb_keymap_unref)> keymap(
      xkb.xkb_keymap_new_from_string(context.get(), text.c_str(), XKB_KEYMAP_FORMAT_TEXT_V1,
                                     XKB_KEYMAP_COMPILE_NO_FLAGS),
      xkb.xkb_keymap_unref);
  if (!keymap) return {};

  KeyLayout layout;
  const uint32_t ranks = 2 * xkb.xkb_keymap_num_layouts(keymap.get());
  for (uint32_t rank = 0; rank < ranks; ++rank) {
    for (uint32_t keycode = 0; keycode < kKeycodeEnd; ++keycode) {
      const xkb_keysym_t* symbols = nullptr;
      if (xkb.xkb_keymap_key_get_syms_by_level(keymap.get(), keycode, rank / 2, rank % 2, &symbols) == 1)
        layout.push_back({rank, keycode, *symbols});
    }
  }
  return layout;
}

}  // namespace hdrlift::layer
