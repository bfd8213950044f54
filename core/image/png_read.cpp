#include <cstdlib>
#include <limits>
#include <memory>

#include "core/image/png.hpp"
#include "core/image/png_chunks.hpp"

namespace {

/// stb grows its buffer for as long as the data inflates, so a small file could otherwise take gigabytes.
thread_local size_t growth_limit_bytes = 0;

}  // namespace

#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_PNG
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_MALLOC std::malloc
#define STBI_FREE std::free
#define STBI_REALLOC(block, bytes) ((bytes) > growth_limit_bytes ? nullptr : std::realloc(block, bytes))
#include <stb/stb_image.h>

namespace hdrlift {
namespace {

void read_metadata(const png::Chunk& chunk, Png& image) {
  const std::string_view data = chunk.data;
  if (chunk.type == "cICP" && data.size() == 4) {
    image.cicp = {static_cast<uint8_t>(data[0]), static_cast<uint8_t>(data[1]), data[3] != 0};
  } else if (chunk.type == "cLLI" && data.size() == 8) {
    image.levels = {png::read_u32(data, 0) / png::kLevelsPerNit, png::read_u32(data, 4) / png::kLevelsPerNit};
  } else if (chunk.type == "iTXt") {
    // The keyword's end, then no compression, no language and no translated keyword.
    constexpr std::string_view kPlain("\0\0\0\0\0", 5);
    const size_t end = data.find('\0');
    if (end != std::string_view::npos && data.substr(end).starts_with(kPlain))
      image.notes[std::string(data.substr(0, end))] = data.substr(end + kPlain.size());
  }
}

template <typename Sample>
Image to_signal(Sample* decoded, Extent size) {
  const std::unique_ptr<Sample, void (*)(void*)> samples(decoded, stbi_image_free);
  if (!samples) throw Error("damaged PNG: its pixels cannot be decoded");
  Image signal(size);
  for (FloatPixel& pixel : signal.pixels) {
    pixel = Rgb{1.0 * decoded[0], 1.0 * decoded[1], 1.0 * decoded[2]} / std::numeric_limits<Sample>::max();
    decoded += 3;
  }
  return signal;
}

}  // namespace

bool is_png(std::string_view bytes) {
  return bytes.starts_with(png::kSignature);
}

Png decode_png(std::string_view bytes, const SizeLimit& limit) {
  if (!is_png(bytes)) throw Error("not a PNG file");
  constexpr size_t kHeaderEnd = 33;
  if (bytes.size() < kHeaderEnd) throw Error("damaged PNG: the file is cut short");
  if (bytes.substr(12, 4) != "IHDR") throw Error("damaged PNG: it does not start with a header");
  const Extent size = limit.check(png::read_u32(bytes, 16), png::read_u32(bytes, 20));

  Png image{.bits = bytes[24] == 16 ? 16 : 8};
  for (const png::Chunk& chunk : png::split_chunks(bytes)) read_metadata(chunk, image);

  // Buffers grow by doubling, and a pixel takes at most 8 bytes and a share of its row's filter byte.
  growth_limit_bytes = 2 * (bytes.size() + 10 * size.pixels()) + 4096;
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const auto length = static_cast<int>(bytes.size());
  int width = 0;
  int height = 0;
  image.signal = image.bits == 16
                     ? to_signal(stbi_load_16_from_memory(data, length, &width, &height, nullptr, 3), size)
                     : to_signal(stbi_load_from_memory(data, length, &width, &height, nullptr, 3), size);
  return image;
}

Png read_png(const Path& file, const SizeLimit& limit) {
  const auto bytes = read_file(file, limit.file_bytes());
  if (!bytes) throw Error("{}: no such file", file.string());
  try {
    return decode_png(*bytes, limit);
  } catch (const Error& error) {
    throw Error("{}: {}", file.string(), error.what());
  }
}

}  // namespace hdrlift
