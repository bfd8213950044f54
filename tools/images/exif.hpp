#pragma once

#include "tools/images/decoded.hpp"

/// Exif and XMP, which several formats carry. What is damaged in them is passed over.
namespace hdrlift {

/// The directories of a TIFF block, as Exif and the Multi-Picture Format use them. It points into the bytes.
class TiffBlock {
 public:
  explicit TiffBlock(std::string_view bytes) : bytes_(bytes) {}

  uint32_t number(size_t offset, size_t count) const {
    return number_at(bytes_, offset, count, !bytes_.starts_with('I'));
  }
  size_t first_directory() const { return number(4, 4); }
  /// Where the four bytes of a tag's value are.
  std::optional<size_t> find(size_t directory, uint32_t tag) const;
  /// A tag's one number or offset, or 0.
  uint32_t value(size_t directory, uint32_t tag) const;

 private:
  std::string_view bytes_;
};

/// The text of an XMP property, as an attribute or an element. A sequence gives one text for each item.
std::vector<std::string> xmp_values(std::string_view xmp, std::string_view name);

/// Takes the orientation from Exif, else from XMP, and the Adobe RGB of cameras where nothing else gives the
/// colour. Either may be empty.
void apply_exif(Decoded& picture, std::string_view exif, std::string_view xmp);

Image upright(Image stored, uint32_t orientation);

}  // namespace hdrlift
