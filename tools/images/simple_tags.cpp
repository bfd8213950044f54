#include "core/image/simple_picture.hpp"
#include "tools/images/chromaticities.hpp"
#include "tools/images/readers.hpp"

namespace hdrlift {
namespace {

/// From BITMAPV4HEADER and BITMAPV5HEADER.
void read_bmp_color(std::string_view header, Decoded& picture) {
  const auto number = [&](size_t offset) { return number_at(header, offset, 4, false); };
  if (number(0) < 108) return;
  const std::string_view space = bytes_from(header, 56).substr(0, 4);
  if (space == "DEBM") picture.color.icc = bytes_from(header, number(112)).substr(0, number(116));
  if (space == "KNIL") picture.remarks.emplace_back("its ICC profile is in another file, and is not applied");
  // Zero means calibrated, but most programs that write it leave the calibration empty.
  if (number(56) != 0 || number(64) == 0) return;
  const auto end_point = [&](size_t offset) {
    return Rgb{1.0 * number(offset), 1.0 * number(offset + 4), 1.0 * number(offset + 8)};
  };
  picture.color.primaries = primaries_from_xyz(end_point(60), end_point(72), end_point(84));
  // Programs disagree on whether these are XYZ or xyz, so only their direction is used.
  picture.color.primaries->white = kD65;
  if (number(100) > 0) picture.color.gamma = number(100) / 65536.0;
}

}  // namespace

Decoded decode_tagged_simple_picture(std::string_view bytes, const SizeLimit& limit) {
  Decoded picture{.signal = decode_simple_picture(bytes, limit)};
  if (bytes.starts_with("BM")) read_bmp_color(bytes_from(bytes, 14), picture);
  if (bytes.starts_with("GIF8") && bytes.find("NETSCAPE2.0") != std::string_view::npos)
    picture.remark_on_frames();
  return picture;
}

}  // namespace hdrlift
