#include "tools/calibrate/session.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/image/image.hpp"
#include "core/settings/value.hpp"

namespace hdrlift::calibrate {
namespace {

// About 3.5% more light near 1000 nits.
constexpr int kCoarseStep = 16;

struct Wording {
  const char* key;
  const char* name;
  const char* instruction;
};

constexpr std::array<Wording, 3> kScreens{{
    {"display.full_frame_nits", "Full frame",
     "Go darker until you see squares, then brighter until they just vanish."},
    {"display.peak_nits", "Peak", "Go darker until you see squares, then brighter until they just vanish."},
    {"display.black_nits", "Black", "Go brighter until you see squares, then darker until they just vanish."},
}};

/// Keeps a level in the range that a calibration file may hold.
double allowed(size_t screen, double nits) {
  const Range range = require_key(kScreens.at(screen).key).range;
  return std::clamp(nits, range.min, range.max);
}

}  // namespace

Session::Session(std::string title, const Display& display, int fine_step)
    : title_(std::move(title)),
      signal_scale_(display.signal_scale),
      fine_step_(fine_step),
      nits_{allowed(0, display.full_frame_nits), allowed(1, display.peak_nits),
            allowed(2, display.black_nits)} {}

int Session::code() const {
  return quantize(pq_encode(nits_.at(static_cast<size_t>(screen_)) * signal_scale_), kMaxCode);
}

void Session::step(int codes) {
  const auto index = static_cast<size_t>(screen_);
  nits_.at(index) = allowed(index, pq_decode(static_cast<double>(code() + codes) / kMaxCode) / signal_scale_);
}

void Session::apply(Action action) {
  if (status_ != Status::running) return;
  switch (action) {
    case Action::brighter: step(fine_step_); break;
    case Action::darker: step(-fine_step_); break;
    case Action::much_brighter: step(kCoarseStep); break;
    case Action::much_darker: step(-kCoarseStep); break;
    case Action::toggle_text: text_hidden_ = !text_hidden_; break;
    case Action::cancel: status_ = Status::cancelled; break;
    case Action::back: screen_ = screen_ == Screen::black ? Screen::peak : Screen::full_frame; break;
    case Action::next:
      if (screen_ == Screen::black) status_ = Status::finished;
      screen_ = screen_ == Screen::full_frame ? Screen::peak : Screen::black;
      break;
  }
}

std::string Session::text() const {
  if (text_hidden_) return "";
  const auto index = static_cast<size_t>(screen_);
  const double nits = nits_.at(index);
  return strf(
      "{} - step {} of 3\n{}: {} nits (PQ code {})\n{}\n"
      "Up, Down: large steps    Right, Left: small steps    H or (Y): hide this text\n"
      "Enter or (A): {}    Backspace or (B): back    Esc or (Select): cancel",
      title_, index + 1, kScreens.at(index).name, strf("{:.{}f}", nits, screen_ == Screen::black ? 4 : 0),
      code(), kScreens.at(index).instruction, screen_ == Screen::black ? "save" : "next");
}

Levels Session::result() const {
  const auto [full_frame, peak, black] = nits_;
  // No panel is brighter over all of itself than in a part, so a higher reading is an error of the eye.
  return {peak, std::min(full_frame, peak), black};
}

}  // namespace hdrlift::calibrate
