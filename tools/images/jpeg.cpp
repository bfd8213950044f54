#include "tools/images/jpeg.hpp"

#include <cstdio>
#include <cstdlib>
#include <memory>

// jpeglib.h needs FILE, and jerror.h needs jpeglib.h.
#include <jpeglib.h>

#include <jerror.h>

#include "tools/images/exif.hpp"

namespace hdrlift {
namespace {

[[noreturn]] void fail(j_common_ptr codec) {
  std::array<char, JMSG_LENGTH_MAX> message{};
  codec->err->format_message(codec, message.data());
  throw Error("damaged or unsupported JPEG: {}", message.data());
}

/// libjpeg only warns of missing or damaged data, and paints it grey. Warnings that lose no pixels pass.
void warn(j_common_ptr codec, int level) {
  const int code = codec->err->msg_code;
  if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR && code != JWRN_ADOBE_XFORM)
    fail(codec);
}

/// Owns libjpeg's state for one picture.
template <typename State>
struct Codec {
  Codec() {
    state.err = jpeg_std_error(&errors);
    errors.error_exit = fail;
    errors.emit_message = warn;
  }
  Codec(const Codec&) = delete;
  ~Codec() { jpeg_destroy(reinterpret_cast<j_common_ptr>(&state)); }

  jpeg_error_mgr errors{};
  State state{};
};

/// What follows `label` in each segment before the pixels that has this marker.
std::vector<std::string_view> labelled_segments(std::string_view bytes, uint8_t marker,
                                                std::string_view label) {
  constexpr uint32_t kStartOfScan = 0xda;
  std::vector<std::string_view> found;
  for (bytes = bytes_from(bytes, 2);
       bytes.size() >= 4 && number_at(bytes, 0, 2) != (0xff00 | kStartOfScan);) {
    // As libjpeg does, this passes over padding and stray bytes between segments.
    if (bytes[0] != '\xff' || bytes[1] == '\xff' || bytes[1] == 0) {
      bytes.remove_prefix(1);
      continue;
    }
    const size_t length = std::max(number_at(bytes, 2, 2), 2U);
    const std::string_view content = bytes.substr(4, length - 2);
    if (number_at(bytes, 1, 1) == marker && content.starts_with(label))
      found.push_back(content.substr(label.size()));
    bytes = bytes_from(bytes, 2 + length);
  }
  return found;
}

/// A profile comes in numbered parts, in any order (ICC.1:2022, annex B.4).
std::string jpeg_profile(std::string_view bytes) {
  std::vector<std::string_view> parts = labelled_segments(bytes, kJpegApp2, kJpegIccLabel);
  std::ranges::stable_sort(parts, {}, [](std::string_view part) { return number_at(part, 0, 1); });
  std::string profile;
  for (const std::string_view part : parts) profile += bytes_from(part, 2);
  return profile;
}

}  // namespace

bool is_jpeg(std::string_view bytes) {
  return bytes.starts_with("\xff\xd8\xff");
}

Decoded decode_jpeg(std::string_view bytes, const SizeLimit& limit) {
  Codec<jpeg_decompress_struct> codec;
  jpeg_decompress_struct* const jpeg = &codec.state;
  jpeg_create_decompress(jpeg);
  jpeg_mem_src(jpeg, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
  jpeg_read_header(jpeg, TRUE);
  const Extent size = limit.check(jpeg->image_width, jpeg->image_height);
  if (jpeg->num_components == 4) throw Error("this JPEG is CMYK; save it as RGB");

  jpeg->out_color_space = JCS_RGB;
  jpeg_start_decompress(jpeg);
  Decoded picture{.signal = Image(size), .color = {.icc = jpeg_profile(bytes)}};
  std::vector<JSAMPLE> row(size_t{size.width} * 3);
  for (uint32_t y = 0; y < size.height; ++y) {
    JSAMPROW start = row.data();
    jpeg_read_scanlines(jpeg, &start, 1);
    for (uint32_t x = 0; x < size.width; ++x, start += 3)
      picture.signal.at(x, y) = Rgb{start[0] / 255.0, start[1] / 255.0, start[2] / 255.0};
  }
  apply_exif(picture, jpeg_metadata(bytes, kJpegApp1, std::string_view("Exif\0\0", 6)),
             jpeg_metadata(bytes, kJpegApp1, kJpegXmpLabel));
  if (jpeg->X_density > 0) picture.remark_on_pixel_shape(1.0 * jpeg->Y_density / jpeg->X_density);
  return picture;
}

std::string encode_jpeg(const Bitmap& picture, int quality) {
  char* buffer = nullptr;
  size_t length = 0;
  const auto release = [&](FILE* file) {
    std::fclose(file);
    std::free(buffer);
  };
  const std::unique_ptr<FILE, decltype(release)> stream(open_memstream(&buffer, &length), release);
  if (!stream) throw std::bad_alloc();

  Codec<jpeg_compress_struct> codec;
  jpeg_compress_struct* const jpeg = &codec.state;
  jpeg_create_compress(jpeg);
  jpeg_stdio_dest(jpeg, stream.get());
  jpeg->image_width = picture.size.width;
  jpeg->image_height = picture.size.height;
  jpeg->input_components = 4;
  jpeg->in_color_space = JCS_EXT_RGBX;
  jpeg_set_defaults(jpeg);
  jpeg_set_quality(jpeg, quality, TRUE);
  jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;
  jpeg_start_compress(jpeg, TRUE);
  for (uint32_t y = 0; y < picture.size.height; ++y) {
    auto* row = const_cast<JSAMPROW>(picture.at(0, y).data());
    jpeg_write_scanlines(jpeg, &row, 1);
  }
  jpeg_finish_compress(jpeg);  // Flushes the stream, which sets `buffer` and `length`.
  return {buffer, length};
}

std::string_view jpeg_metadata(std::string_view bytes, uint8_t marker, std::string_view label) {
  const std::vector<std::string_view> found = labelled_segments(bytes, marker, label);
  return found.empty() ? std::string_view() : found.front();
}

std::string jpeg_segment(uint8_t marker, std::string_view content) {
  const size_t length = content.size() + 2;
  return std::string{'\xff', static_cast<char>(marker), static_cast<char>(length >> 8),
                     static_cast<char>(length)}
      .append(content);
}

}  // namespace hdrlift
