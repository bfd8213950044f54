#pragma once

#include "core/image/pfm_write.hpp"
#include "tools/images/decoded.hpp"

/// The Portable Float Map, and the other formats of Netpbm. Every failure is an Error.
namespace hdrlift {

bool is_pfm(std::string_view bytes);
/// Colour or grey, in either byte order. As in most readers, only the sign of the scale counts.
Decoded decode_tagged_pfm(std::string_view bytes, const SizeLimit& limit);
/// The values alone.
Image decode_pfm(std::string_view bytes, const SizeLimit& limit);

/// PPM and PGM, as bytes or as text, with up to 16 bits.
bool is_pnm(std::string_view bytes);
Decoded decode_pnm(std::string_view bytes, const SizeLimit& limit);

}  // namespace hdrlift
