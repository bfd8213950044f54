#include "core/settings/section.hpp"

namespace hdrlift {

void add_display_keys(std::vector<Key>& table) {
  using S = DisplaySettings;
  Section section(table, "display", &Settings::display);
  section.number(
      "peak_nits", &S::peak_nits, {10, 10000}, 1000,
      "The brightest level with detail in 10% of the screen (HGiG MaxTML). Detected when not set.");
  section.number(
      "full_frame_nits", &S::full_frame_nits, {10, 10000}, 600,
      "The brightest level with detail over the whole screen (HGiG MaxFFTML). Detected when not set.");
  section.number("black_nits", &S::black_nits, {0, 5}, 0.1,
                 "The darkest level with detail (HGiG MinTML). Detected when not set.");
  section.number("white_nits", &S::white_nits, {10, 10000}, 203,
                 "SDR white. Follows the desktop when not set.");
  section.number("category", &S::category, {1, 4}, 2,
                 "An HGiG display category, in place of the peak, full-frame and black levels.");
  section.path("edid_file", &S::edid_file, "~/monitor.edid",
               "An EDID, as raw bytes or a hex dump, to use in place of the monitor's own.");
}

}  // namespace hdrlift
