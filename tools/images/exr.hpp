#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/color/primaries.hpp"
#include "core/image/limits.hpp"

/// OpenEXR, through tinyexr. Every failure is an Error.
namespace hdrlift {

struct Exr {
  /// The data window, as stored.
  Image light;
  Primaries primaries = kBt709;
  /// The whiteLuminance attribute: the nits that 1.0 stands for.
  std::optional<double> unit_nits;
};

bool is_exr(std::string_view bytes);
/// RGB or luminance, in scan lines or tiles, with no compression or RLE, ZIP or PIZ.
Exr decode_exr(std::string_view bytes, const SizeLimit& limit);
/// Half floats from linear BT.709 light in nits. 1.0 is `white_nits`, which the file states, so that viewers
/// show it well exposed.
std::string encode_exr(const Image& nits, double white_nits);

}  // namespace hdrlift
