#pragma once

#include "tools/images/decoded.hpp"

/// The formats that are only read. Each reader checks the size against the limit before it decodes, and
/// throws Error. A library may crash on a damaged file, so call them through read_image.
namespace hdrlift {

/// decode_png, and every chunk that speaks of colour or orientation.
Decoded decode_tagged_png(std::string_view bytes, const SizeLimit& limit);

bool is_jxr(std::string_view bytes);
Decoded decode_jxr(std::string_view bytes, const SizeLimit& limit);

bool is_webp(std::string_view bytes);
Decoded decode_webp(std::string_view bytes, const SizeLimit& limit);

bool is_tiff(std::string_view bytes);
Decoded decode_tiff(std::string_view bytes, const SizeLimit& limit);

bool is_radiance(std::string_view bytes);
Decoded decode_radiance(std::string_view bytes, const SizeLimit& limit);

/// What is_simple_picture takes, with the colour space of a BMP.
Decoded decode_tagged_simple_picture(std::string_view bytes, const SizeLimit& limit);

}  // namespace hdrlift
