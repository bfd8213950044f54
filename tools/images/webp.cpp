#include <webp/decode.h>

#include "tools/images/codec_library.hpp"
#include "tools/images/exif.hpp"
#include "tools/images/readers.hpp"

namespace hdrlift {
namespace {

struct WebpLibrary : CodecLibrary {
  WebpLibrary()
      : CodecLibrary({"libwebp.so.7", "libwebp.so.6"}, "WebP", "libwebp7 (libwebp on Fedora and Arch)") {}
  HDRLIFT_IMPORT(WebPGetInfo);
  HDRLIFT_IMPORT(WebPDecodeRGBInto);
};

std::string_view riff_chunk(std::string_view file, std::string_view name) {
  for (std::string_view rest = bytes_from(file, 12); rest.size() >= 8;) {
    const size_t length = number_at(rest, 4, 4, false);
    if (rest.starts_with(name)) return rest.substr(8, length);
    rest = bytes_from(rest, 8 + length + length % 2);
  }
  return {};
}

}  // namespace

bool is_webp(std::string_view bytes) {
  return bytes.starts_with("RIFF") && bytes_from(bytes, 8).starts_with("WEBP");
}

Decoded decode_webp(std::string_view bytes, const SizeLimit& limit) {
  const WebpLibrary webp;
  webp.require();
  int width = 0;
  int height = 0;
  if (!webp.WebPGetInfo(unsigned_bytes(bytes), bytes.size(), &width, &height))
    throw Error("damaged WebP: its header cannot be read");
  const Extent size = limit.check(width, height);
  if (!riff_chunk(bytes, "ANMF").empty()) throw Error("this WebP is an animation; save one frame of it");

  Grid<std::array<uint8_t, 3>> codes(size);
  if (!webp.WebPDecodeRGBInto(unsigned_bytes(bytes), bytes.size(), codes.pixels.data()->data(),
                              3 * size.pixels(), 3 * width))
    throw Error("damaged WebP: its pixels cannot be decoded");
  Decoded picture{.signal = codes.map([](const auto& code) {
                    return FloatPixel(Rgb{code[0] / 255.0, code[1] / 255.0, code[2] / 255.0});
                  }),
                  .color = {.icc = std::string(riff_chunk(bytes, "ICCP"))}};
  apply_exif(picture, riff_chunk(bytes, "EXIF"), riff_chunk(bytes, "XMP "));
  return picture;
}

}  // namespace hdrlift
