#pragma once

#include "tools/images/decoded.hpp"
#include "tools/images/source_image.hpp"

namespace hdrlift {

/// Code points of ITU-T H.273.
namespace cicp {
inline constexpr uint8_t kBt709 = 1;
inline constexpr uint8_t kUnspecified = 2;
inline constexpr uint8_t kLinear = 8;
inline constexpr uint8_t kSrgb = 13;
inline constexpr uint8_t kSmpte428 = 17;
inline constexpr uint8_t kHlg = 18;
}  // namespace cicp

/// An SDR picture with a curve of its own is stored again with this one, the default of expand.sdr_transfer.
inline constexpr double kSdrGamma = 2.2;

/// Turns the picture upright, and says what its values mean. A file that says nothing is an SDR game's frame.
/// Throws Error for a colour space that cannot be shown.
SourceImage interpret(Decoded decoded);

}  // namespace hdrlift
