#pragma once

#include <deque>
#include <map>

#include "tests/harness/window.hpp"

namespace hdrlift::test {

/// A game's frames that have a scene buffer, and never change. Where that buffer is kept, a frame is only
/// barriers, so that a run measures the layers.
class StillScene {
 public:
  enum class Fate { kept, overwritten };

  /// The buffer is what Reinhard's curve would turn into `signal`. `rivals` more float images of the same
  /// size are overwritten in each frame.
  StillScene(Game& game, Window& window, Image signal, Fate fate, int rivals = 0);
  ~StillScene();

  /// Acquires, draws and presents.
  VkResult show();

 private:
  void record(const vk::Commands& commands, VkImage window) const;

  Game& game_;
  Window& window_;
  Image signal_;
  Fate fate_;
  vk::BoundBuffer light_;
  /// The scene buffer, and then its rivals.
  std::deque<vk::BoundImage> images_;
  std::map<VkImage, vk::Commands> commands_;
};

}  // namespace hdrlift::test
