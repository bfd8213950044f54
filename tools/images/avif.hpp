#pragma once

#include "tools/images/decoded.hpp"

/// AVIF, through libavif 0.11 or 1. Every failure is an Error.
namespace hdrlift {

bool is_avif(std::string_view bytes);
/// Cropped, turned and mirrored as the file says.
Decoded decode_avif(std::string_view bytes, const SizeLimit& limit);
/// At high quality, in 10 bits with no chroma subsampling. `signal` is PQ in BT.2020 when there are `levels`,
/// and else sRGB.
std::string encode_avif(const Image& signal, const std::optional<LightLevels>& levels);

}  // namespace hdrlift
