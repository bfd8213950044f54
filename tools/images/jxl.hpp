#pragma once

#include "tools/images/decoded.hpp"

/// JPEG XL, through libjxl 0.7 or later. Every failure is an Error.
namespace hdrlift {

bool is_jxl(std::string_view bytes);
/// Turned upright.
Decoded decode_jxl(std::string_view bytes, const SizeLimit& limit);
/// At high quality. `signal` is PQ in BT.2020, or else sRGB.
std::string encode_jxl(const Image& signal, bool is_pq);

}  // namespace hdrlift
