#pragma once

#include <optional>

#include "core/color/metadata.hpp"
#include "core/color/primaries.hpp"
#include "core/color/transfer.hpp"
#include "core/image/image.hpp"

namespace hdrlift {

/// How the values in a game's frame stand for light. The values are shared with the shaders.
enum class Transfer {
  sdr,            ///< 0 to 1, read with expand.sdr_transfer; 1 is white.
  extended_srgb,  ///< The sRGB curve, mirrored and continued; 1 is white.
  linear,         ///< 1 is `Source::unit_nits`.
  pq,
  hlg,
};

/// The frame that a plan reads.
struct Source {
  Extent size;
  Transfer transfer = Transfer::sdr;
  Primaries primaries = kBt709;
  /// For a linear source, the nits of signal that 1.0 stands for. White when not set.
  std::optional<double> unit_nits;
  /// Bits in each channel.
  int bits = 8;
  std::optional<HdrMetadata> metadata;

  /// Ordinary SDR is expanded. All else, wide gamut included, is tone mapped.
  bool is_sdr() const { return transfer == Transfer::sdr && primaries == kBt709; }
  bool operator==(const Source&) const = default;
};

/// The values are shared with the shaders.
enum class Encoding {
  hdr10,  ///< PQ, BT.2020.
  scrgb,  ///< Linear BT.709; 1 is `Target::scrgb_nits`.
  sdr,    ///< BT.709, written with expand.sdr_transfer; 1 is the display's peak.
  nits,   ///< Linear BT.709 in nits on screen.
};

/// How a window lets the desktop through. The values are shared with the shaders.
enum class Alpha { opaque, straight, premultiplied };

/// The image that a plan writes. It has the source's size.
struct Target {
  Encoding encoding = Encoding::hdr10;
  /// Bits in each channel of an integer format, which sets the size of the dither. 0 for floating point.
  int bits = 10;
  double scrgb_nits = kReferenceWhiteNits;
  /// The same for the source, whose alpha carries over.
  Alpha alpha = Alpha::opaque;

  bool operator==(const Target&) const = default;
};

}  // namespace hdrlift
