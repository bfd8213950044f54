#pragma once

#include <memory>

#include "core/display/display.hpp"
#include "core/image/capture.hpp"
#include "core/settings/settings.hpp"

namespace hdrlift::tune {

/// The longest side of the pictures that the page gets.
inline constexpr uint32_t kPictureSide = 1024;

/// The light after hdrlift, for a screen without HDR: white is dimmed a little, and all that is above it is
/// pressed into the room that leaves. With `split` the left half is the light before.
Bitmap picture_for_page(const Capture& capture, bool split);

/// The picture that was last dropped on the page, which stands in for a game. Any thread may call it, and
/// every failure is an Error.
class Screenshot {
 public:
  Screenshot();
  ~Screenshot();

  /// Takes the bytes of a picture's file.
  void load(std::string_view bytes);
  /// How many have been loaded.
  int count() const;
  /// What the layer would make of it.
  Capture render(Settings settings, const Display& display);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace hdrlift::tune
