#pragma once

#include <string>

#include "core/base/files.hpp"
#include "core/color/transfer.hpp"
#include "core/image/image.hpp"
#include "core/image/png.hpp"

namespace hdrlift {

/// One frame of a game, with no view or notice drawn over it. Both images are linear light in nits on screen,
/// with BT.709 primaries; wider colours have negative components.
struct Capture {
  Image before;
  Image after;
  /// The best candidate for the scene buffer, in the game's own units, as it lies under the frame. May be
  /// empty.
  Image scene;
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

/// What to show someone without HDR: an SDR game's own picture, or else `after` with its highlights rolled
/// off.
Bitmap sdr_copy(const Capture& capture);
/// `nits` on an SDR screen, dimmed so that the capture's peak becomes white.
Bitmap preview(const Image& nits, const Capture& capture);
/// `after` as a 16-bit PQ PNG, which also holds the display's values and the settings.
std::string encode_capture_png(const Capture& capture);

/// Of the file that holds `scene`.
inline constexpr const char* kSceneEnding = "-scene.pfm";

/// Writes STEM-before.png (SDR, or PQ from an HDR game), STEM-after.png (16-bit PQ), STEM-preview.png,
/// STEM-nits.png and any scene buffer, and returns their paths. Throws Error.
std::vector<Path> write_capture(const Capture& capture, const Path& stem);

/// The display's values and the settings from the notes of a PNG that encode_capture_png made, with no
/// images. Nothing for any other PNG. Throws Error when they are damaged or from a newer version.
std::optional<Capture> capture_from_notes(const PngNotes& notes);

}  // namespace hdrlift
