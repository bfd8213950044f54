#include "tools/images/jpeg.hpp"

#include <cstdio>
#include <cstdlib>
#include <memory>

// jpeglib.h needs FILE, and jerror.h needs jpeglib.h.
#include <jpeglib.h>

#include <jerror.h>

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

/// The Orientation tag of the first directory in an Exif block, from 1 to 8.
uint32_t exif_orientation(std::string_view block) {
  constexpr uint32_t kOrientationTag = 0x112;
  constexpr size_t kEntryBytes = 12;
  if (!block.starts_with(std::string_view("Exif\0\0", 6))) return 1;
  const std::string_view tiff = block.substr(6);
  const auto number = [&](size_t offset, size_t bytes) {
    uint32_t value = 0;
    for (size_t index = 0; index < bytes && offset + bytes <= tiff.size(); ++index)
      value = value << 8 | static_cast<uint8_t>(tiff[offset + (tiff[0] == 'I' ? bytes - 1 - index : index)]);
    return value;
  };
  const size_t directory = number(4, 4);
  for (size_t index = 0; index < number(directory, 2); ++index) {
    const size_t entry = directory + 2 + index * kEntryBytes;
    const uint32_t value = number(entry + 8, 2);
    if (number(entry, 2) == kOrientationTag && value >= 1 && value <= 8) return value;
  }
  return 1;
}

}  // namespace

bool is_jpeg(std::string_view bytes) {
  return bytes.starts_with("\xff\xd8\xff");
}

Image decode_jpeg(std::string_view bytes, const SizeLimit& limit) {
  Codec<jpeg_decompress_struct> codec;
  jpeg_decompress_struct* const jpeg = &codec.state;
  jpeg_create_decompress(jpeg);
  jpeg_mem_src(jpeg, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
  jpeg_save_markers(jpeg, JPEG_APP0 + 1, 0xffff);
  jpeg_read_header(jpeg, TRUE);
  const Extent size = limit.check(jpeg->image_width, jpeg->image_height);
  if (jpeg->num_components == 4) throw Error("this JPEG is CMYK; save it as RGB");

  uint32_t orientation = 1;
  for (const auto* marker = jpeg->marker_list; marker && orientation == 1; marker = marker->next)
    orientation = exif_orientation({reinterpret_cast<const char*>(marker->data), marker->data_length});
  const bool transpose = orientation >= 5;
  const bool mirror_x = orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8;
  const bool mirror_y = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;

  jpeg->out_color_space = JCS_RGB;
  jpeg_start_decompress(jpeg);
  Image image(transpose ? Extent{size.height, size.width} : size);
  std::vector<JSAMPLE> row(size_t{size.width} * 3);
  for (uint32_t y = 0; y < size.height; ++y) {
    JSAMPROW start = row.data();
    jpeg_read_scanlines(jpeg, &start, 1);
    const uint32_t down = mirror_y ? size.height - 1 - y : y;
    for (uint32_t x = 0; x < size.width; ++x, start += 3) {
      const uint32_t across = mirror_x ? size.width - 1 - x : x;
      (transpose ? image.at(down, across) : image.at(across, down)) =
          Rgb{start[0] / 255.0, start[1] / 255.0, start[2] / 255.0};
    }
  }
  return image;
}

std::string encode_jpeg(const Bitmap& picture) {
  constexpr int kQuality = 93;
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
  jpeg_set_quality(jpeg, kQuality, TRUE);
  jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;
  jpeg_start_compress(jpeg, TRUE);
  for (uint32_t y = 0; y < picture.size.height; ++y) {
    auto* row = const_cast<JSAMPROW>(picture.at(0, y).data());
    jpeg_write_scanlines(jpeg, &row, 1);
  }
  jpeg_finish_compress(jpeg);  // Flushes the stream, which sets `buffer` and `length`.
  return {buffer, length};
}

}  // namespace hdrlift
