#include "tools/images/exif.hpp"

#include "tools/images/chromaticities.hpp"

namespace hdrlift {
namespace {

/// DCF 2.0, 4.4.5.4: an uncalibrated colour space with the interoperability index R03. Some cameras write 2.
bool says_adobe_rgb(std::string_view exif) {
  constexpr uint32_t kExifDirectory = 0x8769;
  constexpr uint32_t kColorSpace = 0xa001;
  constexpr uint32_t kInteroperabilityDirectory = 0xa005;
  const TiffBlock block(exif);
  const size_t details = block.value(block.first_directory(), kExifDirectory);
  const uint32_t space = block.value(details, kColorSpace);
  const auto index = block.find(block.value(details, kInteroperabilityDirectory), 1);
  return space == 2 || (space == 0xffff && index && exif.substr(*index, 3) == "R03");
}

}  // namespace

std::optional<size_t> TiffBlock::find(size_t directory, uint32_t tag) const {
  constexpr size_t kEntryBytes = 12;
  for (size_t index = 0; directory > 0 && index < number(directory, 2); ++index) {
    const size_t entry = directory + 2 + index * kEntryBytes;
    if (entry + kEntryBytes <= bytes_.size() && number(entry, 2) == tag) return entry + 8;
  }
  return std::nullopt;
}

uint32_t TiffBlock::value(size_t directory, uint32_t tag) const {
  constexpr uint32_t kShort = 3;
  const auto offset = find(directory, tag);
  return offset ? number(*offset, number(*offset - 6, 2) == kShort ? 2 : 4) : 0;
}

std::vector<std::string> xmp_values(std::string_view xmp, std::string_view name) {
  const auto until = [](std::string_view text, std::string_view end) {
    return text.substr(0, text.find(end));
  };
  for (size_t at = xmp.find(name); at != std::string_view::npos; at = xmp.find(name, at + 1)) {
    const std::string_view rest = trim(xmp.substr(at + name.size(), 1000));
    if (rest.starts_with('=')) {
      const std::string_view quoted = trim(rest.substr(1));
      return {std::string(trim(until(bytes_from(quoted, 1), quoted.substr(0, 1))))};
    }
    if (!rest.starts_with('>')) continue;
    std::vector<std::string> values;
    for (const std::string& piece : split(until(rest, name), '>')) {
      if (const std::string_view text = trim(until(piece, "<")); !text.empty()) values.emplace_back(text);
    }
    return values;
  }
  return {};
}

void apply_exif(Decoded& picture, std::string_view exif, std::string_view xmp) {
  constexpr uint32_t kOrientation = 0x112;
  // JPEG needs this prefix, and some programs leave it in the other formats too.
  if (exif.starts_with("Exif")) exif = bytes_from(exif, 6);
  const TiffBlock block(exif);
  uint32_t orientation = block.value(block.first_directory(), kOrientation);
  if (const auto stated = xmp_values(xmp, "tiff:Orientation"); orientation == 0 && !stated.empty())
    orientation = stated.front().size() == 1 ? stated.front()[0] - '0' : 0;
  if (orientation >= 1 && orientation <= 8) picture.orientation = orientation;

  ColorTags& tags = picture.color;
  if (!tags.cicp && tags.icc.empty() && !tags.primaries && says_adobe_rgb(exif)) tags.primaries = kAdobeRgb;
}

Image upright(Image stored, uint32_t orientation) {
  if (orientation < 2 || orientation > 8) return stored;
  const bool transpose = orientation >= 5;
  const bool mirror_x = orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8;
  const bool mirror_y = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  const auto [width, height] = stored.size;
  Image image(transpose ? Extent{height, width} : stored.size);
  for (uint32_t y = 0; y < height; ++y) {
    const uint32_t down = mirror_y ? height - 1 - y : y;
    for (uint32_t x = 0; x < width; ++x) {
      const uint32_t across = mirror_x ? width - 1 - x : x;
      (transpose ? image.at(down, across) : image.at(across, down)) = stored.at(x, y);
    }
  }
  return image;
}

}  // namespace hdrlift
