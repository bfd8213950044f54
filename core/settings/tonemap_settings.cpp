#include "core/settings/section.hpp"

namespace hdrlift {

void add_tonemap_keys(std::vector<Key>& table) {
  using S = TonemapSettings;
  Section section(table, "tonemap", &Settings::tonemap);
  section.number(
      "source_peak_nits", &S::source_peak_nits, {80, 10000}, 4000,
      "The brightest level in the game's picture. From the game's metadata, else measured, when not set.");
  section.flag("offer_hdr", &S::offer_hdr,
               "Offers HDR formats to the game on a screen that has none, and tone maps them down to SDR. "
               "Read when the game starts.");
}

}  // namespace hdrlift
