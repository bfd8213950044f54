#include <memory>

#include "core/color/primaries.hpp"
#include "core/color/transfer.hpp"
#include "core/image/png.hpp"
#include "core/image/png_chunks.hpp"

// Only stb's deflate is used: its PNG writer has neither 16 bits nor a way to add a chunk.
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STBI_WRITE_NO_STDIO
#include <stb/stb_image_write.h>

namespace hdrlift {
namespace {

using Samples = std::vector<uint8_t>;

/// Filters every row with the Paeth predictor (clause 9.4), and deflates the result.
std::string compress(const Samples& samples, Extent size) {
  constexpr uint8_t kPaethFilter = 4;
  constexpr int kFastestEffort = 5;
  const size_t pixel_bytes = samples.size() / size.pixels();
  const size_t row_bytes = pixel_bytes * size.width;
  Samples filtered;
  filtered.reserve(samples.size() + size.height);
  for (size_t row = 0; row < samples.size(); row += row_bytes) {
    filtered.push_back(kPaethFilter);
    for (size_t at = row; at < row + row_bytes; ++at) {
      const bool has_left = at - row >= pixel_bytes;
      const int left = has_left ? samples[at - pixel_bytes] : 0;
      const int above = row > 0 ? samples[at - row_bytes] : 0;
      const int corner = row > 0 && has_left ? samples[at - row_bytes - pixel_bytes] : 0;
      filtered.push_back(samples[at] - stbiw__paeth(left, above, corner));
    }
  }
  int length = 0;
  const std::unique_ptr<unsigned char, void (*)(void*)> packed(
      stbi_zlib_compress(filtered.data(), static_cast<int>(filtered.size()), &length, kFastestEffort), free);
  if (!packed) throw Error("not enough memory to compress a {}x{} picture", size.width, size.height);
  return {packed.get(), packed.get() + length};
}

std::string encode(const Samples& samples, Extent size, const std::vector<png::Chunk>& color,
                   const PngNotes& notes) {
  if (size.pixels() == 0) throw Error("a PNG cannot hold an empty picture");
  constexpr char kTruecolor = 2;
  const auto bits = static_cast<char>(samples.size() / size.pixels() / 3 * 8);
  std::string file(png::kSignature);
  png::append_chunk(
      file, "IHDR",
      png::u32_bytes(size.width) + png::u32_bytes(size.height) + std::string{bits, kTruecolor, 0, 0, 0});
  for (const auto& [type, data] : color) png::append_chunk(file, type, data);
  for (const auto& [keyword, text] : notes)
    png::append_chunk(file, "iTXt", keyword + std::string(5, '\0') + text);
  png::append_chunk(file, "IDAT", compress(samples, size));
  png::append_chunk(file, "IEND", "");
  return file;
}

}  // namespace

std::string encode_png(const Bitmap& picture, const PngNotes& notes) {
  Samples samples;
  samples.reserve(picture.pixels.size() * 3);
  for (const auto& pixel : picture.pixels) samples.insert(samples.end(), pixel.begin(), pixel.begin() + 3);
  const std::string perceptual(1, '\0');
  return encode(samples, picture.size, {{"sRGB", perceptual}}, notes);
}

std::string encode_pq_png(const Image& nits, const PngNotes& notes) {
  const Matrix to_bt2020 = convert_primaries(kBt709, kBt2020);
  Samples samples;
  samples.reserve(nits.pixels.size() * 6);
  for (const FloatPixel& pixel : nits.pixels) {
    const Rgb signal = (to_bt2020 * pixel.rgb()).map(pq_encode);
    for (const double value : {signal.r, signal.g, signal.b}) {
      const uint16_t code = quantize(value, 65535);
      samples.push_back(code >> 8);
      samples.push_back(code & 255);
    }
  }
  const auto level = [](double value) {
    return png::u32_bytes(static_cast<uint32_t>(std::lround(value * png::kLevelsPerNit)));
  };
  const LightLevels levels = measure_light_levels(nits);
  const std::string light = level(levels.max_cll_nits) + level(levels.max_fall_nits);
  // After the two code points: RGB, and full range.
  const std::string cicp{Cicp::kPrimariesBt2020, Cicp::kTransferPq, 0, 1};
  return encode(samples, nits.size, {{"cICP", cicp}, {"cLLI", light}}, notes);
}

}  // namespace hdrlift
