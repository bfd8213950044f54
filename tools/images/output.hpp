#pragma once

#include "core/image/capture.hpp"

/// The formats that `convert` and `capture` write. Every failure is an Error.
namespace hdrlift {

enum class OutputFormat { png, exr, pfm, avif, jxl, jpeg };

/// For messages.
inline constexpr const char* kOutputEndings = ".png, .avif, .jxl, .jpg, .exr or .pfm";

/// By the ending of the name, in any case.
std::optional<OutputFormat> output_format(const Path& file);

/// `frame.after`, in HDR. Only JPEG uses `frame.before`, for what an SDR screen shows.
std::string encode_hdr(const Capture& frame, OutputFormat format);
/// Not for the formats of floats.
std::string encode_sdr(const Image& signal, OutputFormat format);

}  // namespace hdrlift
