#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/color/primaries.hpp"
#include "core/image/png.hpp"

namespace hdrlift {

/// What a file says of its colour. `interpret` goes by the first of these that is there.
struct ColorTags {
  std::optional<Cicp> cicp;
  std::string icc;
  /// The name that a PNG gives its profile.
  std::string icc_name;
  /// These also stand in for a code point that is unspecified.
  std::optional<Primaries> primaries;
  /// Light is the signal to this power.
  std::optional<double> gamma;

  /// The values are linear light with no upper end. A profile then gives only the primaries.
  bool linear = false;
  /// The nits that a linear 1.0 stands for. White when not set.
  std::optional<double> unit_nits;
  std::optional<LightLevels> levels;
  std::optional<double> mastering_peak_nits;
};

/// A picture as its format's reader leaves it.
struct Decoded {
  Image signal;
  int bits = 8;
  ColorTags color;
  /// How to turn `signal` upright, by Exif's numbers from 1 to 8.
  uint32_t orientation = 1;
  /// What was assumed or could not be honoured, one line each, for the user.
  std::vector<std::string> remarks;
  PngNotes notes;

  void remark_on_pixel_shape(double width_over_height) {
    if (width_over_height > 0 && std::abs(width_over_height - 1) > 0.01) {
      remarks.push_back(strf("its pixel aspect ratio of {:.3g} is not applied; the pixels are shown square",
                             width_over_height));
    }
  }
  void remark_on_frames() { remarks.emplace_back("it has several frames or pages; only the first is read"); }
};

inline const uint8_t* unsigned_bytes(std::string_view bytes) {
  return reinterpret_cast<const uint8_t*>(bytes.data());
}

/// What is left from `offset` on, which is nothing past the end.
inline std::string_view bytes_from(std::string_view bytes, size_t offset) {
  return bytes.substr(std::min(offset, bytes.size()));
}

/// An unsigned number of `count` bytes, or 0 past the end.
inline uint32_t number_at(std::string_view bytes, size_t offset, size_t count, bool big_endian = true) {
  const std::string_view digits = bytes_from(bytes, offset);
  uint32_t value = 0;
  for (size_t index = 0; index < count && count <= digits.size(); ++index)
    value = value << 8 | static_cast<uint8_t>(digits[big_endian ? index : count - 1 - index]);
  return value;
}

}  // namespace hdrlift
