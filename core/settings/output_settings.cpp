#include "core/settings/section.hpp"

namespace hdrlift {

void add_output_keys(std::vector<Key>& table) {
  using S = OutputSettings;
  Section output(table, "output", &Settings::output);
  output.choice("encoding", &S::encoding, {"auto", "hdr10", "scrgb"},
                "The signal sent to the compositor. The other is used where the chosen one is not offered.");
  output.flag("dither", &S::dither, "Adds noise of one output code, so that rounding makes no bands.");
  output.flag("simulate", &S::simulate,
              "Runs everything for the display in [display] and shows the result on an SDR screen, dimmed so "
              "that the peak becomes white.");
  output.choice("view", &S::view, {"picture", "split", "nits", "clip", "hud", "scene", "trust"},
                "What to show: the picture, before and after side by side, a false-colour map of nits, what "
                "clips, what is taken for the HUD, the game's scene buffer, or where that is trusted.");
  output.flag("notice", &S::notice,
              "Says in a corner of the game, for a few seconds after it starts, that HDR is on. Never shown "
              "when expand.method is none.");
  output.number("scrgb_nits", &S::scrgb_nits, {10, 10000}, 80,
                "What the driver takes 1.0 in scRGB for. When not set, 203 with Mesa and 80 otherwise.");

  Section capture(table, "capture", &Settings::capture);
  capture.number("frame", &CaptureSettings::frame, {1, 1e9}, 100,
                 "Writes this frame, counted from 1, to files: before, after, a preview, a map of nits and "
                 "any scene buffer.");
  capture.path("folder", &CaptureSettings::folder, "~/Pictures",
               "Where capture.frame writes. When not set, hdrlift/captures in the XDG state folder.");
}

}  // namespace hdrlift
