#pragma once

#include <string>
#include <string_view>

#include "core/image/limits.hpp"

/// The Portable Float Map of Netpbm. Every failure is an Error.
namespace hdrlift {

bool is_pfm(std::string_view bytes);
/// Colour or grey, in either byte order. As in most readers, only the sign of the scale counts.
Image decode_pfm(std::string_view bytes, const SizeLimit& limit);
std::string encode_pfm(const Image& image);

}  // namespace hdrlift
