#include "core/image/simple_picture.hpp"

#include <memory>

#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_BMP
#define STBI_ONLY_TGA
#define STBI_ONLY_GIF
#define STBI_ONLY_JPEG
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_ASSERT(condition) static_cast<void>(0)
#include <stb/stb_image.h>

namespace hdrlift {
namespace {

/// From memory, stb makes up the pixels that a file lacks. Through these callbacks, that shows.
struct StbInput {
  std::string_view rest;
  bool ran_out = false;

  static int read(void* user, char* data, int size) {
    auto& input = *static_cast<StbInput*>(user);
    const auto count = static_cast<int>(input.rest.copy(data, size));
    input.rest.remove_prefix(count);
    // stb fills its own buffer ahead of need.
    if (size > 0 && count < (size == sizeof stbi__context::buffer_start ? 1 : size)) input.ran_out = true;
    return count;
  }
  static void skip(void* user, int count) {
    auto& input = *static_cast<StbInput*>(user);
    input.rest.remove_prefix(std::min<size_t>(count, input.rest.size()));
  }
  static int at_end(void* user) { return static_cast<StbInput*>(user)->rest.empty(); }
};

bool stated_size(std::string_view bytes, int& width, int& height) {
  return stbi_info_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()), static_cast<int>(bytes.size()),
                               &width, &height, nullptr) != 0;
}

}  // namespace

bool is_simple_picture(std::string_view bytes) {
  const std::string_view name = picture_format_name(bytes);
  int width = 0;
  int height = 0;
  return name == "BMP" || name == "GIF" || name == "JPEG" ||
         (name.empty() && stated_size(bytes, width, height));
}

Image decode_simple_picture(std::string_view bytes, const SizeLimit& limit) {
  const std::string_view name = picture_format_name(bytes).empty() ? "TGA" : picture_format_name(bytes);
  const auto unreadable = [&] {
    return Error("damaged or unsupported {}: {}; save it as PNG", name,
                 name == "BMP" ? "it may be compressed" : "it cannot be decoded");
  };
  int width = 0;
  int height = 0;
  if (!stated_size(bytes, width, height)) throw unreadable();
  // A BMP that is stored from the top has a negative height.
  const Extent size = limit.check(width, std::abs(int64_t{height}));

  StbInput input{bytes};
  const stbi_io_callbacks callbacks{StbInput::read, StbInput::skip, StbInput::at_end};
  const std::unique_ptr<stbi_uc, void (*)(void*)> codes(
      stbi_load_from_callbacks(&callbacks, &input, &width, &height, nullptr, 3), stbi_image_free);
  if (input.ran_out) throw Error("damaged {}: the file is cut short", name);
  if (!codes || size != Extent{static_cast<uint32_t>(width), static_cast<uint32_t>(height)})
    throw unreadable();

  // stb ignores the bit of a TGA's descriptor that stores its rows from the right.
  const bool mirrored = name == "TGA" && (bytes[17] & 0x10) != 0;
  Image signal(size);
  const stbi_uc* code = codes.get();
  for (uint32_t y = 0; y < size.height; ++y) {
    for (uint32_t x = 0; x < size.width; ++x, code += 3)
      signal.at(mirrored ? size.width - 1 - x : x, y) =
          Rgb{code[0] / 255.0, code[1] / 255.0, code[2] / 255.0};
  }
  return signal;
}

std::string_view picture_format_name(std::string_view bytes) {
  using namespace std::string_view_literals;
  struct Signature {
    size_t offset;
    std::string_view bytes;
    std::string_view name;
  };
  static constexpr Signature kSignatures[] = {
      {0, "\x89PNG", "PNG"},
      {0, "\xff\xd8\xff", "JPEG"},
      {0, "GIF8", "GIF"},
      {8, "WEBP", "WebP"},
      {0, "II*\0"sv, "TIFF"},
      {0, "MM\0*"sv, "TIFF"},
      {0, "II\xbc", "JPEG XR"},
      {0, "\xff\x0a", "JPEG XL"},
      {4, "JXL ", "JPEG XL"},
      {4, "ftypavi", "AVIF"},
      {4, "ftyphei", "HEIF"},
      {4, "ftypmif1", "HEIF"},
      {4, "ftyp", "MP4 video"},
      {0, "v/1\1", "OpenEXR"},
      {0, "#?RADIANCE", "Radiance"},
      {0, "DDS |", "DDS"},
      {0, "\xabKTX", "KTX"},
      {0, "8BPS", "Photoshop"},
      {0, "qoif", "QOI"},
      {4, "jP  ", "JPEG 2000"},
      {0, "gimp xcf", "GIMP"},
      {0, "\32E\xdf\xa3", "Matroska video"},
      {0, "PK\3\4", "ZIP"},
      {36, "acsp", "ICC profile"},
  };
  for (const auto& [offset, start, name] : kSignatures) {
    if (bytes.size() >= offset && bytes.substr(offset).starts_with(start)) return name;
  }
  // A .cube file can start with BMD_TITLE; a BMP's header is shorter than 256 bytes.
  return bytes.starts_with("BM") && bytes.size() >= 18 && bytes.substr(15, 3) == "\0\0\0"sv ? "BMP" : "";
}

}  // namespace hdrlift
