#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/color/primaries.hpp"

namespace hdrlift::test {

/// What a compositor sends of one monitor. A zero is not sent.
struct MockMonitor {
  enum class Kind { pq, gamma22, linear, icc, fails, fails_as_too_new };

  std::string connector = "DP-1";
  Kind kind = Kind::pq;
  uint32_t encoding_max = 10000;
  uint32_t reference = 203;
  double black = 0.01;
  uint32_t peak = 800;
  uint32_t full_frame = 0;
  Primaries primaries = kBt2020;
  std::optional<Primaries> encoding_primaries;
  /// A wl_output.transform, of a mode of 2560x1440 at 143.998 Hz.
  int transform = 0;
};

/// How one compositor differs from another.
struct MockTraits {
  /// The interface of a global that gives it away.
  const char* own_global = nullptr;
  /// Whether clients can build image descriptions.
  bool parametric = true;
  /// An image description fails when it was built with this request.
  std::string refused_request;
  /// Whether there is a wl_seat. It has no keyboard until `plug_keyboard`.
  bool seat = false;
};

/// The requests that built an image description, each with its arguments.
using MockDescription = std::map<std::string, std::vector<int>>;

/// Mutter and sway in HDR mode: the range of PQ, whatever the monitor is.
MockMonitor mutter_monitor(const std::string& connector = "DP-1");
/// KWin, which describes HDR and SDR alike in gamma 2.2.
MockMonitor kwin_monitor(uint32_t peak, uint32_t reference);
MockMonitor sdr_monitor();

/// A Wayland compositor on a thread of its own, with colour management and no rendering. It listens in the
/// test's scratch folder and sets WAYLAND_DISPLAY. Any thread may call it.
class MockCompositor {
 public:
  /// Every surface starts on the first monitor. A `color_version` of zero leaves colour management out.
  explicit MockCompositor(std::vector<MockMonitor> monitors, int color_version = 1,
                          const MockTraits& traits = {});
  ~MockCompositor();

  void change_monitor(size_t index, const MockMonitor& monitor);
  void move_surfaces_to(size_t index);
  /// Gives the seat a keyboard with this XKB keymap, or a new keymap. An empty one unplugs it.
  void plug_keyboard(const std::string& keymap);
  /// Presses and releases a key, by Linux's code, on every wl_keyboard.
  void type(uint32_t modifiers, uint32_t key);
  /// While frozen it reads no requests.
  void freeze(bool frozen);
  void disconnect_clients();
  /// Answers every request that has been sent.
  void settle();

  /// How often a request came, by a name such as "wp_color_manager_v1.get_surface" or "bind wl_output".
  /// "protocol error" counts the clients that were ended for one.
  int count(const std::string& request);
  /// The objects that clients hold, of an interface whose name starts with `prefix`.
  int live_objects(const std::string& prefix);
  /// The one that was last set on a colour surface. Empty once that is gone.
  MockDescription description();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace hdrlift::test
