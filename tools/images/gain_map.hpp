#pragma once

#include "tools/images/decoded.hpp"

/// A JPEG with a second one inside it, which says by how much an HDR screen should brighten each pixel:
/// ISO 21496-1, and Google's Ultra HDR 1.1. A viewer that knows neither shows the SDR picture.
namespace hdrlift {

/// `sdr` is what an SDR screen shows. `nits` is linear BT.709, and `white_nits` in it becomes the viewer's
/// white. Throws Error.
std::string encode_gain_map_jpeg(const Bitmap& sdr, const Image& nits, double white_nits);

/// Any JPEG. One with a gain map gives its full HDR picture, with white at 1. Throws Error.
Decoded decode_gain_map_jpeg(std::string_view bytes, const SizeLimit& limit);

}  // namespace hdrlift
