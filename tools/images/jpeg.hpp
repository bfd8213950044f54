#pragma once

#include "tools/images/decoded.hpp"

/// JPEG, through libjpeg. Every failure is an Error.
namespace hdrlift {

inline constexpr uint8_t kJpegApp1 = 0xe1;
inline constexpr uint8_t kJpegApp2 = 0xe2;
inline constexpr std::string_view kJpegXmpLabel("http://ns.adobe.com/xap/1.0/\0", 29);
inline constexpr std::string_view kJpegIccLabel("ICC_PROFILE\0", 12);
/// Where further segments go in what encode_jpeg writes.
inline constexpr size_t kJfifHeaderBytes = 20;

bool is_jpeg(std::string_view bytes);
/// The first picture in the file, with its profile and orientation.
Decoded decode_jpeg(std::string_view bytes, const SizeLimit& limit);
/// At high quality and with no chroma subsampling, so that coloured text stays sharp.
std::string encode_jpeg(const Bitmap& picture, int quality = 93);

/// What follows `label` in the first segment that has this marker and starts with it. Empty if none does.
std::string_view jpeg_metadata(std::string_view bytes, uint8_t marker, std::string_view label);
std::string jpeg_segment(uint8_t marker, std::string_view content);

}  // namespace hdrlift
