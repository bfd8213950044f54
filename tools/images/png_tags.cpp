#include <zlib.h>

#include <charconv>

#include "core/image/png_chunks.hpp"
#include "tools/images/color_tags.hpp"
#include "tools/images/exif.hpp"
#include "tools/images/readers.hpp"

namespace hdrlift {
namespace {

/// Of all the profiles and texts of one file together.
constexpr size_t kMostInflatedBytes = size_t{32} << 20;

/// Removes text that ends in a zero from the start of `data`, and returns it.
std::string_view take_text(std::string_view& data) {
  const std::string_view text = data.substr(0, data.find('\0'));
  data = bytes_from(data, text.size() + 1);
  return text;
}

/// ImageMagick's and exiv2's form for metadata: a line with its kind, one with its length, then hexadecimal.
std::string raw_profile(std::string_view text) {
  text = trim(text);
  for (int line = 0; line < 2; ++line) text = trim(bytes_from(text, text.find('\n')));
  std::string digits(text);
  std::erase_if(digits, [](char letter) { return letter <= ' '; });
  std::string bytes;
  for (size_t at = 0; at + 1 < digits.size(); at += 2) {
    uint8_t byte = 0;
    std::from_chars(&digits[at], &digits[at] + 2, byte, 16);
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

class PngTagReader {
 public:
  explicit PngTagReader(Decoded& picture) : picture_(picture), tags_(picture.color) {}

  void read(const png::Chunk& chunk) {
    // Drafts of the third edition had cLLi, mDCv and exIf, and programs still write those.
    const std::string type = lower(chunk.type);
    std::string_view data = chunk.data;
    const auto number = [&](size_t offset) { return static_cast<double>(number_at(data, offset, 4)); };
    if (type == "cicp") {
      read_cicp(data);
    } else if (type == "iccp" || type == "iccn") {
      tags_.icc_name = printable(take_text(data).substr(0, 79));
      tags_.icc = inflated(bytes_from(data, 1));
    } else if (type == "srgb") {
      says_srgb_ = true;
    } else if (type == "gama" && number(0) > 0) {
      tags_.gamma = 1e5 / number(0);
    } else if (type == "chrm") {
      const auto point = [&](size_t at) { return Chromaticity{number(at) / 1e5, number(at + 4) / 1e5}; };
      tags_.primaries = {point(8), point(16), point(24), point(0)};
    } else if (type == "clli") {
      tags_.levels = {number(0) / png::kLevelsPerNit, number(4) / png::kLevelsPerNit};
    } else if (type == "mdcv") {
      tags_.mastering_peak_nits = number(16) / png::kLevelsPerNit;
    } else if (type == "sbit") {
      significant_bits_ = number_at(data, 0, 1);
    } else if (type == "exif") {
      exif_ = data;
    } else if (type == "phys" && number(0) > 0) {
      pixel_shape_ = number(4) / number(0);
    } else if (type == "actl") {
      animated_ = number(0) > 1;
    } else if (type == "gmap") {
      has_gain_map_ = true;
    } else if (type == "text" || type == "ztxt" || type == "itxt") {
      read_text(type, data);
    }
  }

  void finish() {
    if (says_srgb_) {
      tags_.primaries = kBt709;
      tags_.gamma.reset();
    }
    // The W3C's note on PQ pairs its profile with this gamma, which stays when a program drops the profile.
    if (!tags_.cicp && tags_.icc_name.empty() && tags_.gamma == 1e5 / 15000) {
      tags_.cicp = {cicp::kUnspecified, Cicp::kTransferPq};
      picture_.remarks.emplace_back("it is taken as PQ, by its gAMA chunk of 0.15");
    }
    if (picture_.bits == 16 && (!tags_.cicp || tags_.cicp->full_range)) undo_padding();
    apply_exif(picture_, exif_, xmp_);
    picture_.remark_on_pixel_shape(pixel_shape_);
    if (animated_) picture_.remark_on_frames();
    if (has_gain_map_) picture_.remarks.emplace_back("its gain map is not applied");
  }

 private:
  /// Some programs store 10 or 12 bits by adding zeros, so that white is a little under 65535 (clause 12.4).
  void undo_padding() {
    if (significant_bits_ < 8 || significant_bits_ >= 16) return;
    const uint32_t padding = (1U << (16 - significant_bits_)) - 1;
    for (const FloatPixel& pixel : picture_.signal.pixels) {
      if ((quantize(pixel.r, 65535) | quantize(pixel.g, 65535) | quantize(pixel.b, 65535)) & padding) return;
    }
    for (FloatPixel& pixel : picture_.signal.pixels) pixel = pixel.rgb() * (65535.0 / (65535 - padding));
  }

  /// The first draft had three bytes, with no matrix.
  void read_cicp(std::string_view data) {
    if (data.size() != 3 && data.size() != 4)
      throw Error("damaged PNG: its cICP chunk has {} bytes", data.size());
    const uint8_t* codes = unsigned_bytes(data);
    if (data.size() == 4 && codes[2] != 0) {
      picture_.remarks.push_back(
          strf("its cICP chunk names matrix {}, which is not applied, as a PNG is always RGB", codes[2]));
    }
    tags_.cicp = {codes[0], codes[1], data.back() != 0};
  }

  void read_text(std::string_view type, std::string_view data) {
    const std::string keyword = lower(take_text(data));
    const bool is_xmp = keyword == "xml:com.adobe.xmp";
    if (!is_xmp && !keyword.starts_with("raw profile type ")) return;
    const bool packed = type == "ztxt" || (type == "itxt" && number_at(data, 0, 1) != 0);
    if (type == "ztxt") data = bytes_from(data, 1);
    if (type == "itxt") {
      data = bytes_from(data, 2);
      take_text(data);  // The language.
      take_text(data);  // The keyword in that language.
    }
    const std::string text = packed ? inflated(data) : std::string(data);
    if (is_xmp) xmp_ = text;
    if (keyword.ends_with(" xmp")) xmp_ = raw_profile(text);
    if (exif_.empty() && (keyword.ends_with(" exif") || keyword.ends_with(" app1")))
      exif_ = raw_profile(text);
    if (tags_.icc.empty() && (keyword.ends_with(" icc") || keyword.ends_with(" icm")))
      tags_.icc = raw_profile(text);
  }

  /// Empty when it is damaged.
  std::string inflated(std::string_view packed) {
    z_stream stream{.next_in = const_cast<Bytef*>(unsigned_bytes(packed)),
                    .avail_in = static_cast<uInt>(packed.size())};
    std::string result;
    std::array<char, 16384> block{};
    int status = inflateInit(&stream);
    while (status == Z_OK && inflated_bytes_ <= kMostInflatedBytes) {
      stream.next_out = reinterpret_cast<Bytef*>(block.data());
      stream.avail_out = block.size();
      status = inflate(&stream, Z_NO_FLUSH);
      result.append(block.data(), block.size() - stream.avail_out);
      inflated_bytes_ += block.size() - stream.avail_out;
    }
    inflateEnd(&stream);
    if (inflated_bytes_ > kMostInflatedBytes)
      throw Error("its ICC profile and metadata are past the limit of {} MiB", kMostInflatedBytes >> 20);
    return status == Z_STREAM_END ? result : std::string();
  }

  Decoded& picture_;
  ColorTags& tags_;
  std::string exif_;
  std::string xmp_;
  double pixel_shape_ = 1;
  uint32_t significant_bits_ = 0;
  bool says_srgb_ = false;
  bool animated_ = false;
  bool has_gain_map_ = false;
  size_t inflated_bytes_ = 0;
};

}  // namespace

Decoded decode_tagged_png(std::string_view bytes, const SizeLimit& limit) {
  Png png = decode_png(bytes, limit);
  Decoded picture{.signal = std::move(png.signal), .bits = png.bits, .notes = std::move(png.notes)};
  PngTagReader reader(picture);
  for (const png::Chunk& chunk : png::split_chunks(bytes)) reader.read(chunk);
  reader.finish();
  return picture;
}

}  // namespace hdrlift
