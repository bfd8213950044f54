#include "core/settings/section.hpp"

namespace hdrlift {

void add_expand_keys(std::vector<Key>& table) {
  using S = ExpandSettings;
  Section section(table, "expand", &Settings::expand);
  section.choice("method", &S::method, {"none", "curve", "bt2446a"}, "How SDR is expanded to HDR.");
  section.choice("sdr_transfer", &S::sdr_transfer, {"gamma22", "srgb", "bt1886"},
                 "The SDR monitor that the game was made for.");
  section.flag("deband", &S::deband, "Smooths the steps of 8-bit gradients.");
  section.flag("protect_hud", &S::protect_hud, "Keeps text, bars and crosshairs at white.");
}

}  // namespace hdrlift
