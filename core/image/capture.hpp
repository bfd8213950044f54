#pragma once

#include <string>

#include "core/base/files.hpp"
#include "core/color/transfer.hpp"
#include "core/image/image.hpp"

namespace hdrlift {

/// One frame of a game, with no view or notice drawn over it. Both images are linear light in nits on screen,
/// with BT.709 primaries; wider colours have negative components.
struct Capture {
  Image before;
  Image after;
  /// When true, `before` encoded with `sdr_transfer` at `white_nits` is exactly the game's own picture.
  bool source_is_sdr = true;
  SdrTransfer sdr_transfer = SdrTransfer::gamma22;
  double white_nits = kReferenceWhiteNits;
  double peak_nits = 1000;
  double full_frame_nits = 600;
  double black_nits = 0.1;
  /// The settings in force, as TOML.
  std::string settings;
};

/// Writes STEM-before.png (SDR), STEM-after.png (16-bit PQ), STEM-preview.png and STEM-nits.png, and returns
/// their paths. Throws Error.
std::vector<Path> write_capture(const Capture& capture, const Path& stem);

}  // namespace hdrlift
