#pragma once

#include <string_view>

#include "core/image/limits.hpp"

/// The formats of 8 bits that stb reads, which need no library at run time: BMP, TGA, GIF and JPEG. Any
/// thread may call these.
namespace hdrlift {

/// TGA has no signature, so ask this after the formats that have one.
bool is_simple_picture(std::string_view bytes);
/// The stored values, from 0 to 1 and without alpha. Throws Error.
Image decode_simple_picture(std::string_view bytes, const SizeLimit& limit);

/// The name of the picture format that these bytes start, or nothing, for a reader's refusal.
std::string_view picture_format_name(std::string_view bytes);

}  // namespace hdrlift
