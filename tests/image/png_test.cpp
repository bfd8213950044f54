#include "core/image/png.hpp"

#include <gtest/gtest.h>
#include <png.h>

#include "core/image/png_chunks.hpp"
#include "tests/image/refusal.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/images/source_image.hpp"

namespace hdrlift::test {
namespace {

constexpr Extent kSize{11, 9};

uint32_t sample(uint32_t x, uint32_t y, uint32_t channel, int bits) {
  return (x * 7919 + y * 104729 + channel * 21001) % (1U << bits);
}

png_color palette_entry(uint32_t index) {
  return {static_cast<png_byte>(index), static_cast<png_byte>(255 - index), static_cast<png_byte>(index * 3)};
}

std::string libpng_file(int type, int bits, int interlace) {
  std::string file;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  const auto append = [](png_structp self, png_bytep data, size_t size) {
    static_cast<std::string*>(png_get_io_ptr(self))->append(data, data + size);
  };
  png_set_write_fn(png, &file, append, [](png_structp) {});
  png_set_IHDR(png, info, kSize.width, kSize.height, bits, type, interlace, 0, 0);
  if (type == PNG_COLOR_TYPE_PALETTE) {
    std::vector<png_color> palette(1U << bits);
    for (uint32_t index = 0; index < palette.size(); ++index) palette[index] = palette_entry(index);
    png_set_PLTE(png, info, palette.data(), 1 << bits);
    const png_byte transparent = 0;
    png_set_tRNS(png, info, &transparent, 1, nullptr);
  }
  std::array<std::vector<png_byte>, kSize.height> rows;
  std::array<png_bytep, kSize.height> starts{};
  const uint32_t channels = png_get_channels(png, info);
  for (uint32_t y = 0; y < kSize.height; ++y) {
    for (uint32_t index = 0; index < kSize.width * channels; ++index) {
      const uint32_t value = sample(index / channels, y, index % channels, bits);
      if (bits == 16) rows[y].push_back(value >> 8);
      rows[y].push_back(value);
    }
    starts[y] = rows[y].data();
  }
  png_set_rows(png, info, starts.data());
  png_write_png(png, info, PNG_TRANSFORM_PACKING, nullptr);
  png_destroy_write_struct(&png, &info);
  return file;
}

/// The RGB samples of a file, as libpng reads them.
std::vector<int> libpng_samples(std::string_view file) {
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_set_read_fn(png, &file, [](png_structp self, png_bytep data, size_t size) {
    auto* rest = static_cast<std::string_view*>(png_get_io_ptr(self));
    rest->remove_prefix(rest->copy(reinterpret_cast<char*>(data), size));
  });
  png_read_png(png, info, PNG_TRANSFORM_IDENTITY, nullptr);
  const size_t step = png_get_bit_depth(png, info) / 8;
  std::vector<int> samples;
  for (uint32_t y = 0; y < png_get_image_height(png, info); ++y) {
    const png_byte* row = png_get_rows(png, info)[y];
    for (size_t at = 0; at < png_get_rowbytes(png, info); at += step)
      samples.push_back(step == 2 ? png_get_uint_16(row + at) : row[at]);
  }
  png_destroy_read_struct(&png, &info, nullptr);
  return samples;
}

Rgb expected_signal(int type, int bits, uint32_t x, uint32_t y) {
  const auto value = [&](uint32_t channel) { return sample(x, y, channel, bits) / ((1U << bits) - 1.0); };
  if (type != PNG_COLOR_TYPE_PALETTE)
    return type & PNG_COLOR_MASK_COLOR ? Rgb{value(0), value(1), value(2)} : grey(value(0));
  const png_color entry = palette_entry(sample(x, y, 0, bits));
  return {entry.red / 255.0, entry.green / 255.0, entry.blue / 255.0};
}

/// `file` with one more chunk after its header.
std::string with_chunk(const std::string& file, std::string_view type, std::string_view data) {
  std::string result = file.substr(0, 33);
  png::append_chunk(result, type, data);
  return result + file.substr(33);
}

/// `file` with another size in its header.
std::string with_size(const std::string& file, uint32_t width, uint32_t height) {
  std::string result(png::kSignature);
  png::append_chunk(result, "IHDR", png::u32_bytes(width) + png::u32_bytes(height) + file.substr(24, 5));
  return result + file.substr(33);
}

SourceImage read_bytes(const std::string& file) {
  write_file(scratch_folder() / "in.png", file);
  return read_image(scratch_folder() / "in.png");
}

TEST(Png, ReadsEveryColourTypeAndDepthThatLibpngWrites) {
  const std::map<int, std::vector<int>> depths{{PNG_COLOR_TYPE_GRAY, {1, 2, 4, 8, 16}},
                                               {PNG_COLOR_TYPE_PALETTE, {1, 2, 4, 8}},
                                               {PNG_COLOR_TYPE_GRAY_ALPHA, {8, 16}},
                                               {PNG_COLOR_TYPE_RGB, {8, 16}},
                                               {PNG_COLOR_TYPE_RGB_ALPHA, {8, 16}}};
  for (const auto& [type, list] : depths) {
    for (const int bits : list) {
      for (const int interlace : {PNG_INTERLACE_NONE, PNG_INTERLACE_ADAM7}) {
        SCOPED_TRACE(strf("type {}, {} bits, interlace {}", type, bits, interlace));
        const Png png = decode_png(libpng_file(type, bits, interlace));
        ASSERT_EQ(png.signal.size, kSize);
        EXPECT_EQ(png.bits, std::max(bits, 8));
        for (uint32_t at = 0; at < kSize.pixels(); ++at) {
          const Rgb error =
              png.signal.pixels[at].rgb() - expected_signal(type, bits, at % kSize.width, at / kSize.width);
          ASSERT_LT(dot(error, error), 1e-13) << "pixel " << at;
        }
      }
    }
  }
}

TEST(Png, LibpngReadsBackEveryByteOfABitmap) {
  Bitmap picture(kSize);
  std::vector<int> expected(kSize.pixels() * 3);
  for (uint32_t at = 0; at < kSize.pixels() * 3; ++at)
    expected[at] = picture.pixels[at / 3][at % 3] = sample(at, at * at, 0, 8);
  EXPECT_EQ(libpng_samples(encode_png(picture)), expected);
}

TEST(Png, PqFilesHoldTheCodesOfSt2084InBt2020) {
  Image nits({3, 2});
  nits.pixels = {grey(100), grey(203), grey(1000), grey(20000), grey(NAN), Rgb{100 / 0.6274, 0, 0}};
  const std::string file = encode_pq_png(nits);
  const std::vector<int> codes = libpng_samples(file);
  // BT.709 red has 0.6274 of BT.2020 red (BT.2087).
  const std::array expected{0.508078, 0.580689, 0.751827, 1.0, 0.0, 0.508078};
  for (size_t index = 0; index < expected.size(); ++index)
    EXPECT_NEAR(codes[index * 3], expected[index] * 65535, 1);
  EXPECT_GT(codes.back(), 0) << "BT.709 red is inside BT.2020";
  EXPECT_LT(file.find(std::string("cICP\x09\x10\x00\x01", 8)), file.find("IDAT"));
}

TEST(Png, PqFilesAreReadAsHdrWithTheirLightLevels) {
  Image nits({2, 1});
  nits.pixels = {grey(100), grey(900)};
  const SourceImage image = read_bytes(encode_pq_png(nits));
  EXPECT_EQ(image.source.transfer, Transfer::pq);
  EXPECT_EQ(image.source.primaries, kBt2020);
  EXPECT_NEAR(image.source.metadata.value().max_cll_nits, 900, 0.01);
  EXPECT_NEAR(image.source.metadata.value().max_fall_nits, 500, 0.01);
  EXPECT_NEAR(source_nits(image, SdrTransfer::gamma22, 203).at(1, 0).g, 900, 0.2);
}

TEST(Png, NarrowRangeHlgPutsThreeQuartersAtReferenceWhite) {
  // BT.2408: 75% HLG is 203 nits. In narrow range that is code 16 + 0.75 * 219, or 180 to the nearest.
  const std::string file = encode_png(Bitmap({1, 1}, {180, 180, 180, 255}));
  const SourceImage image = read_bytes(with_chunk(file, "cICP", std::string("\x09\x12\x00\x00", 4)));
  EXPECT_NEAR(source_nits(image, SdrTransfer::gamma22, 100).at(0, 0).g, 203, 2);
}

TEST(Png, RefusesASignalThatItDoesNotKnow) {
  const std::string file = with_chunk(encode_png(Bitmap({1, 1})), "cICP", std::string("\x09\x09\x00\x01", 4));
  EXPECT_PRED2(contains, refusal([&] { read_bytes(file); }),
               "in.png: its CICP colour tag names transfer function 9");
}

TEST(Png, RefusesAStatedSizePastTheLimitBeforeDecoding) {
  const std::string file = encode_png(Bitmap({1, 1}));
  for (const Extent size : {Extent{16385, 1}, Extent{7000, 7000}, Extent{0xffffffff, 0xffffffff}})
    EXPECT_PRED2(contains, refusal([&] { decode_png(with_size(file, size.width, size.height)); }),
                 "past the limit");
}

TEST(Png, RefusesDataThatInflatesFarPastTheStatedSize) {
  const std::string file = with_size(encode_png(Bitmap({600, 600})), 1, 1);
  EXPECT_PRED2(contains, refusal([&] { decode_png(file); }), "cannot be decoded");
}

TEST(Png, RefusesEveryTruncationAndEveryDamagedByteOfPixels) {
  const std::string file = libpng_file(PNG_COLOR_TYPE_RGB, 8, PNG_INTERLACE_NONE);
  for (size_t at = 8; at < file.size() - 12; ++at) {
    std::string damaged = file;
    damaged[at] ^= 4;
    EXPECT_NE(refusal([&] { decode_png(damaged); }), "") << at;
    EXPECT_PRED2(contains, refusal([&] { decode_png(file.substr(0, at)); }), "cut short");
  }
}

}  // namespace
}  // namespace hdrlift::test
