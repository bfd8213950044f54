#pragma once

#include <string>
#include <string_view>

#include "core/image/limits.hpp"

/// JPEG, through libjpeg. Every failure is an Error.
namespace hdrlift {

bool is_jpeg(std::string_view bytes);
/// The signal from 0 to 1, turned upright as its Exif orientation says.
Image decode_jpeg(std::string_view bytes, const SizeLimit& limit);
/// At high quality and with no chroma subsampling, so that coloured text stays sharp.
std::string encode_jpeg(const Bitmap& picture);

}  // namespace hdrlift
