#pragma once

#include <array>
#include <string>

#include "core/display/display.hpp"
#include "core/display/levels.hpp"

namespace hdrlift::calibrate {

/// 10000 nits, as a 12-bit PQ code.
inline constexpr int kMaxCode = 4095;

/// HGiG's screens, in their order.
enum class Screen { full_frame, peak, black };

enum class Action { brighter, darker, much_brighter, much_darker, next, back, toggle_text, cancel };

/// Where the user is in a calibration. A plain value, which knows nothing of windows.
class Session {
 public:
  enum class Status { running, finished, cancelled };

  /// Starts from the display's values. `fine_step` is the number of codes between two levels that the window
  /// can show.
  Session(std::string title, const Display& display, int fine_step);

  void apply(Action action);
  /// Keeps each level the same on the screen when the desktop's brightness changes.
  void set_signal_scale(double signal_scale) { signal_scale_ = signal_scale; }

  Status status() const { return status_; }
  Screen screen() const { return screen_; }
  /// The PQ code of the squares that the user adjusts on this screen.
  int code() const;
  /// The value and the instructions. Empty while the user has hidden them.
  std::string text() const;
  /// In nits on the screen.
  Levels result() const;

  bool operator==(const Session&) const = default;

 private:
  void step(int codes);

  std::string title_;
  double signal_scale_;
  int fine_step_;
  std::array<double, 3> nits_;
  Screen screen_ = Screen::full_frame;
  Status status_ = Status::running;
  bool text_hidden_ = false;
};

}  // namespace hdrlift::calibrate
