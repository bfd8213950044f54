#pragma once

#include "tools/images/decoded.hpp"

/// OpenEXR, through tinyexr. Every failure is an Error.
namespace hdrlift {

bool is_exr(std::string_view bytes);
/// RGB or luminance, in scan lines or tiles, with no compression or RLE, ZIP or PIZ. The picture is the
/// display window. tinyexr goes out of bounds and leaks on damaged files, so call this through read_image.
Decoded decode_exr(std::string_view bytes, const SizeLimit& limit);
/// Half floats from linear BT.709 light in nits. 1.0 is `white_nits`, which the file states, so that viewers
/// show it well exposed.
std::string encode_exr(const Image& nits, double white_nits);

}  // namespace hdrlift
