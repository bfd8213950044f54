// Asks the X server which keys are down. Selecting key events instead would stop them at the window that Wine
// gives to Vulkan, short of the parent on which the game waits for them.
#include <xcb/xcb.h>
#include <xcb/xcbext.h>

#include <algorithm>
#include <bitset>
#include <chrono>
#include <cstdlib>
#include <optional>
#include <span>
#include <utility>

#include "core/display/shared_library.hpp"
#include "layer/hotkeys/keyboard.hpp"

namespace hdrlift::layer {
namespace {

struct XcbLibrary : SharedLibrary {
  XcbLibrary() : SharedLibrary("libxcb.so.1", RTLD_NODELETE) {}

  HDRLIFT_IMPORT(xcb_connect);
  HDRLIFT_IMPORT(xcb_connection_has_error);
  HDRLIFT_IMPORT(xcb_disconnect);
  HDRLIFT_IMPORT(xcb_flush);
  HDRLIFT_IMPORT(xcb_get_input_focus);
  HDRLIFT_IMPORT(xcb_get_keyboard_mapping);
  HDRLIFT_IMPORT(xcb_get_keyboard_mapping_keysyms);
  HDRLIFT_IMPORT(xcb_get_setup);
  HDRLIFT_IMPORT(xcb_poll_for_event);
  HDRLIFT_IMPORT(xcb_poll_for_reply);
  HDRLIFT_IMPORT(xcb_query_keymap);
  HDRLIFT_IMPORT(xcb_query_pointer);
  HDRLIFT_IMPORT(xcb_query_tree);
  HDRLIFT_IMPORT(xcb_setup_roots_iterator);
};

template <typename Type>
using XcbMemory = std::unique_ptr<Type, decltype(&std::free)>;

/// Spares a game with hundreds of frames a second. A finger holds a key for longer.
constexpr std::chrono::milliseconds kBetweenQuestions{10};

/// One frame sends a round of questions, and a later one finds the answers. Only one round is ever on its
/// way, so the socket cannot fill.
class X11Keyboard final : public Keyboard {
 public:
  explicit X11Keyboard(uint32_t window) : window_(window), lineage_{window}, climbed_{window} {}
  X11Keyboard(const X11Keyboard&) = delete;
  ~X11Keyboard() override {
    if (connection_) xcb_.xcb_disconnect(connection_);
  }

  bool connect() {
    if (!xcb_.complete()) return false;
    connection_ = xcb_.xcb_connect(nullptr, nullptr);
    if (xcb_.xcb_connection_has_error(connection_)) return false;
    setup_ = xcb_.xcb_get_setup(connection_);
    root_ = xcb_.xcb_setup_roots_iterator(setup_).data->root;
    return true;
  }

  void poll(const std::vector<BoundKey>& bound, KeyboardNews& news) override {
    const auto now = std::chrono::steady_clock::now();
    if (now - asked_at_ < kBetweenQuestions || xcb_.xcb_connection_has_error(connection_)) return;
    while (const auto event = XcbMemory<xcb_generic_event_t>(xcb_.xcb_poll_for_event(connection_), std::free))
      layout_is_stale_ |= event->response_type == XCB_MAPPING_NOTIFY;
    if (round_ && !take_answers(*round_, bound, news)) return;
    asked_at_ = now;
    round_ = ask();
  }

 private:
  /// The sequence numbers of the questions, in their order.
  struct Round {
    std::optional<unsigned> layout, keys, parent, pointer, focus;
  };

  Round ask() {
    Round round;
    if (std::exchange(layout_is_stale_, false)) {
      const auto count = static_cast<uint8_t>(setup_->max_keycode - setup_->min_keycode + 1);
      round.layout = xcb_.xcb_get_keyboard_mapping(connection_, setup_->min_keycode, count).sequence;
    }
    if (focused_) round.keys = xcb_.xcb_query_keymap(connection_).sequence;
    round.parent = xcb_.xcb_query_tree(connection_, climbed_.back()).sequence;
    round.pointer = xcb_.xcb_query_pointer(connection_, root_).sequence;
    round.focus = xcb_.xcb_get_input_focus(connection_).sequence;
    xcb_.xcb_flush(connection_);
    return round;
  }

  /// Null until it has come, and after an error.
  template <typename Reply>
  XcbMemory<Reply> answer(std::optional<unsigned> question) const {
    void* reply = nullptr;
    xcb_generic_error_t* error = nullptr;
    if (question) xcb_.xcb_poll_for_reply(connection_, *question, &reply, &error);
    std::free(error);
    return {static_cast<Reply*>(reply), std::free};
  }

  /// False until the last has come.
  bool take_answers(Round round, const std::vector<BoundKey>& bound, KeyboardNews& news) {
    const auto focus = answer<xcb_get_input_focus_reply_t>(round.focus);
    if (!focus) return false;
    round_.reset();
    const auto layout = answer<xcb_get_keyboard_mapping_reply_t>(round.layout);
    const auto keys = answer<xcb_query_keymap_reply_t>(round.keys);
    const auto tree = answer<xcb_query_tree_reply_t>(round.parent);
    const auto pointer = answer<xcb_query_pointer_reply_t>(round.pointer);
    if (layout) news.read_layout = [labels = labels_of(*layout)] { return labels; };
    climb(tree.get());
    // With no window manager, keys go to the window under the pointer.
    const bool follows_pointer = pointer && focus->focus == XCB_INPUT_FOCUS_POINTER_ROOT;
    focused_ = std::ranges::count(lineage_, follows_pointer ? pointer->child : focus->focus) > 0;
    if (focused_ && keys && pointer) {
      compare(keys->keys, pointer->mask, bound, news);
    } else {
      // A key that is down when the focus comes was meant for another window.
      down_.set();
    }
    return true;
  }

  void compare(std::span<const uint8_t, 32> keys, uint32_t modifiers, const std::vector<BoundKey>& bound,
               KeyboardNews& news) {
    const auto time = std::chrono::duration_cast<std::chrono::milliseconds>(asked_at_.time_since_epoch());
    for (const BoundKey& key : bound) {
      const bool is_down = (keys[key.keycode / 8] >> (key.keycode % 8)) & 1;
      const bool was_down = down_[key.keycode];
      down_[key.keycode] = is_down;
      if (is_down && !was_down) news.note(bound, key.keycode, modifiers, static_cast<uint32_t>(time.count()));
    }
  }

  /// Goes up one parent a round, over and over, because Wine and window managers move windows to new parents.
  void climb(const xcb_query_tree_reply_t* tree) {
    if (tree && tree->parent != tree->root && tree->parent != XCB_WINDOW_NONE) {
      climbed_.push_back(tree->parent);
    } else {
      lineage_ = climbed_;
      climbed_.assign(1, window_);
    }
  }

  KeyLayout labels_of(const xcb_get_keyboard_mapping_reply_t& mapping) const {
    // Past the two levels of two layouts come the levels of AltGr.
    constexpr uint32_t kRanks = 4;
    const xcb_keysym_t* symbols = xcb_.xcb_get_keyboard_mapping_keysyms(&mapping);
    const uint32_t width = mapping.keysyms_per_keycode;
    KeyLayout labels;
    for (uint32_t index = 0; width > 0 && index < mapping.length; ++index) {
      if (symbols[index] != XCB_NO_SYMBOL && index % width < kRanks)
        labels.push_back({index % width, setup_->min_keycode + index / width, symbols[index]});
    }
    return labels;
  }

  const XcbLibrary xcb_;
  xcb_connection_t* connection_ = nullptr;
  const xcb_setup_t* setup_ = nullptr;
  uint32_t root_ = 0;
  const uint32_t window_;
  /// The window and its parents below the root: the last whole list, and the one that is being made.
  std::vector<uint32_t> lineage_, climbed_;
  std::optional<Round> round_;
  std::chrono::steady_clock::time_point asked_at_;
  bool layout_is_stale_ = true;
  bool focused_ = false;
  /// Only the bits of bound keys are ever brought up to date.
  std::bitset<256> down_;
};

}  // namespace

std::unique_ptr<Keyboard> open_x11_keyboard(uint32_t window) {
  auto keyboard = std::make_unique<X11Keyboard>(window);
  if (!keyboard->connect()) return nullptr;
  return keyboard;
}

}  // namespace hdrlift::layer
