#include "core/display/display.hpp"

namespace hdrlift {

Display described_display(const DisplaySettings& settings) {
  Display display;
  display.peak_nits = settings.peak_nits.value_or(display.peak_nits);
  display.full_frame_nits =
      std::min(settings.full_frame_nits.value_or(display.full_frame_nits), display.peak_nits);
  display.white_nits = std::min(settings.white_nits.value_or(display.white_nits), display.peak_nits);
  display.black_nits = settings.black_nits.value_or(display.black_nits);
  return display;
}

}  // namespace hdrlift
