#include "layer/swapchain/messages.hpp"

namespace hdrlift::layer {

std::string status_line(const Decision& decision, const Display& display, bool monitor_is_hdr) {
  if (decision.in_doubt) return strf("leaving this window as it is: {}", decision.reason);
  if (decision.mode == Mode::untouched) {
    return strf("{}: {}", decision.source.is_sdr() ? "staying in SDR" : "leaving the game's HDR as it is",
                decision.reason);
  }
  const std::string limits = strf("peak {:.0f} nits, full frame {:.0f}, white {:.0f}", display.peak_nits,
                                  display.full_frame_nits, display.white_nits);
  if (decision.mode == Mode::simulate) return strf("simulating an HDR display: {}", limits);
  if (decision.target.encoding == Encoding::sdr) return "tone mapping the game's HDR down to SDR";
  if (!monitor_is_hdr) return "showing the SDR picture while this monitor is in SDR mode";
  return strf("HDR is on: {} to {}; {}", decision.mode == Mode::expand ? "expanding SDR" : "tone mapping",
              decision.target.encoding == Encoding::hdr10 ? "HDR10" : "scRGB", limits);
}

std::string notice_text(const Decision& decision, const Display& display) {
  const bool is_hdr = decision.target.encoding != Encoding::sdr;
  if (!is_hdr && decision.mode != Mode::simulate) return "hdrlift: showing HDR as SDR";
  return strf("hdrlift: {}, {:.0f} nits", is_hdr ? "HDR is on" : "simulating HDR", display.peak_nits);
}

}  // namespace hdrlift::layer
