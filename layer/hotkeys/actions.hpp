#pragma once

#include "core/control/game.hpp"
#include "layer/hotkeys/keyboard.hpp"
#include "layer/hotkeys/notice.hpp"

namespace hdrlift::layer {

/// Does what the hotkeys ask, through the same calls as the `hdrlift` command, and on the same thread.
class HotkeyActions {
 public:
  HotkeyActions(Game& game, HotkeyNotice& notice, Path default_capture_folder)
      : game_(game), notice_(notice), default_capture_folder_(std::move(default_capture_folder)) {}

  /// `window` is only compared: each window of a game hears the same press, which must count once.
  void carry_out(const Press& press, const void* window);

 private:
  void answer(const std::string& words, const std::vector<std::string>& assignments = {});
  void save_frame(const GameStatus& status);
  void fail_to_save(std::string_view cause);

  Game& game_;
  HotkeyNotice& notice_;
  const Path default_capture_folder_;
  /// The last press that counted, and who heard it.
  uint32_t last_time_ms_ = 0;
  const void* last_window_ = nullptr;
};

}  // namespace hdrlift::layer
