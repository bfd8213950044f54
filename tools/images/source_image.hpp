#pragma once

#include "core/image/png.hpp"
#include "core/render/signal.hpp"

namespace hdrlift {

/// A picture from a file, as if a game had presented it.
struct SourceImage {
  Image signal;
  /// What the values in `signal` mean.
  Source source;
  /// Of a PNG.
  PngNotes notes;
  /// What was assumed or could not be honoured.
  std::vector<std::string> remarks;
};

/// For messages.
inline constexpr const char* kInputFormats =
    "PNG, JPEG, AVIF, JPEG XL, JPEG XR, WebP, TIFF, BMP, TGA, GIF, PPM, PFM, Radiance or OpenEXR";

/// Reads a file of one of those formats, whatever it is called, and logs each remark as a warning. Throws
/// Error, naming the file.
SourceImage read_image(const Path& file, const SizeLimit& limit = {});

/// The picture as linear BT.709 light in nits, with nothing done to it. A relative signal is shown with its
/// white at `white_nits`. NaN becomes 0.
Image source_nits(const SourceImage& image, SdrTransfer sdr_transfer, double white_nits);

}  // namespace hdrlift
