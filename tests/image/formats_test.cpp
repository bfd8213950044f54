#include <ImfCRgbaFile.h>
#include <gtest/gtest.h>

#include <random>

#include "tests/image/refusal.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/images/exr.hpp"
#include "tools/images/jpeg.hpp"
#include "tools/images/pfm.hpp"
#include "tools/images/source_image.hpp"

namespace hdrlift::test {
namespace {

using namespace std::string_literals;

TEST(Pfm, ReadsBothByteOrdersWithTheLastRowFirst) {
  // IEEE 754: 1 is 3f800000 and 2 is 40000000.
  for (const std::string& file :
       {"Pf\n1 2\n-1.0\n\0\0\x80\x3f\0\0\0\x40"s, "Pf\n1 2\n1\n\x3f\x80\0\0\x40\0\0\0"s,
        "Pf\r\n# note\r\n1\r\n2\r\n-1\r\n\0\0\x80\x3f\0\0\0\x40"s}) {
    const Image image = decode_pfm(file, {});
    EXPECT_EQ(image.at(0, 0).rgb(), grey(2));
    EXPECT_EQ(image.at(0, 1).rgb(), grey(1));
  }
}

TEST(Pfm, KeepsAFirstByteThatLooksLikeWhiteSpace) {
  EXPECT_EQ(decode_pfm("Pf\n1 1\n-1\n\x20\0\x80\x3f"s, {}).at(0, 0).r, 1 + 0x20p-23);
}

TEST(Pfm, WritesLittleEndianWithTheLastRowFirst) {
  Image image({1, 2});
  image.pixels = {Rgb{1, 0, 0}, Rgb{0, 0, -2}};
  EXPECT_EQ(encode_pfm(image), "PF\n1 2\n-1.0\n\0\0\0\0\0\0\0\0\0\0\0\xc0\0\0\x80\x3f\0\0\0\0\0\0\0\0"s);
}

TEST(Pfm, NamesWhatIsWrongWithADamagedFile) {
  const std::map<std::string, std::string> causes{
      {"PF\n2 2\n-1\nabc", "cut short"}, {"PF\n2\n", "header"},
      {"PF\n2 2\n-1", "header"},         {"PF\n-2 2\n-1\n", "size of -2x2"},
      {"PF\n2 2\n0\n", "scale"},         {"PF\n99999 99999\n-1\n", "past the limit"},
  };
  for (const auto& entry : causes)
    EXPECT_PRED2(contains, refusal([&] { decode_pfm(entry.first, {}); }), entry.second);
}

constexpr int kWidth = 37;
constexpr int kHeight = 70;

/// Exact as half floats.
Rgb pattern(int x, int y) {
  return {x / 4.0, y * 8.0, -0.5};
}

SourceImage read_bytes(const std::string& file, const SizeLimit& limit) {
  write_file(scratch_folder() / "in", file);
  return read_image(scratch_folder() / "in", limit);
}

std::string openexr_file(int compression, int line_order, bool tiled) {
  constexpr int kLeft = 5;
  constexpr int kTop = 3;
  std::vector<ImfRgba> pixels(size_t{kWidth} * (kHeight + kTop + 1));
  for (int at = 0; at < kWidth * kHeight; ++at) {
    const FloatPixel color = pattern(at % kWidth, at / kWidth);
    ImfRgba& pixel = pixels[at + kTop * kWidth + kLeft];
    ImfFloatToHalf(color.r, &pixel.r);
    ImfFloatToHalf(color.g, &pixel.g);
    ImfFloatToHalf(color.b, &pixel.b);
  }
  const Path path = scratch_folder() / "reference.exr";
  ImfHeader* header = ImfNewHeader();
  ImfHeaderSetDataWindow(header, kLeft, kTop, kLeft + kWidth - 1, kTop + kHeight - 1);
  ImfHeaderSetDisplayWindow(header, kLeft, kTop, kLeft + kWidth - 1, kTop + kHeight - 1);
  ImfHeaderSetCompression(header, compression);
  ImfHeaderSetLineOrder(header, line_order);
  if (tiled) {
    auto* file =
        ImfOpenTiledOutputFile(path.c_str(), header, IMF_WRITE_RGBA, 32, 32, IMF_ONE_LEVEL, IMF_ROUND_DOWN);
    ImfTiledOutputSetFrameBuffer(file, pixels.data(), 1, kWidth);
    ImfTiledOutputWriteTiles(file, 0, (kWidth - 1) / 32, 0, (kHeight - 1) / 32, 0, 0);
    ImfCloseTiledOutputFile(file);
  } else {
    auto* file = ImfOpenOutputFile(path.c_str(), header, IMF_WRITE_RGBA);
    ImfOutputSetFrameBuffer(file, pixels.data(), 1, kWidth);
    ImfOutputWritePixels(file, kHeight);
    ImfCloseOutputFile(file);
  }
  ImfDeleteHeader(header);
  return read_file(path, 1 << 20).value();
}

TEST(Exr, ReadsWhatOpenExrWritesInEveryLayout) {
  for (int compression = IMF_NO_COMPRESSION; compression <= IMF_PIZ_COMPRESSION; ++compression) {
    for (const int order : {IMF_INCREASING_Y, IMF_DECREASING_Y}) {
      for (const bool tiled : {false, true}) {
        SCOPED_TRACE(strf("compression {}, order {}, tiled {}", compression, order, tiled));
        const SourceImage exr = read_bytes(openexr_file(compression, order, tiled), {});
        ASSERT_EQ(exr.signal.size, (Extent{kWidth, kHeight}));
        for (int at = 0; at < kWidth * kHeight; ++at)
          ASSERT_EQ(exr.signal.pixels[at].rgb(), pattern(at % kWidth, at / kWidth)) << at;
        EXPECT_FALSE(exr.source.unit_nits);
      }
    }
  }
}

TEST(Exr, OpenExrReadsOurFilesWithWhiteAtOne) {
  Image nits({kWidth, kHeight});
  for (int at = 0; at < kWidth * kHeight; ++at) nits.pixels[at] = pattern(at % kWidth, at / kWidth) * 200;
  const Path path = scratch_folder() / "ours.exr";
  write_file(path, encode_exr(nits, 200));

  ImfInputFile* file = ImfOpenInputFile(path.c_str());
  ASSERT_TRUE(file) << ImfErrorMessage();
  float white = 0;
  ImfHeaderFloatAttribute(ImfInputHeader(file), "whiteLuminance", &white);
  std::vector<ImfRgba> pixels(nits.pixels.size());
  ImfInputSetFrameBuffer(file, pixels.data(), 1, kWidth);
  EXPECT_TRUE(ImfInputReadPixels(file, 0, kHeight - 1));
  ImfCloseInputFile(file);
  EXPECT_EQ(white, 200);
  for (int at = 0; at < kWidth * kHeight; ++at) {
    const Rgb color{ImfHalfToFloat(pixels[at].r), ImfHalfToFloat(pixels[at].g), ImfHalfToFloat(pixels[at].b)};
    ASSERT_EQ(color, pattern(at % kWidth, at / kWidth)) << at;
  }
  const Source source = read_image(path).source;
  EXPECT_EQ(source.unit_nits, 200);
  EXPECT_EQ(source.primaries, kBt709);
}

TEST(Exr, NamesWhatItCannotRead) {
  const std::string file = openexr_file(IMF_ZIP_COMPRESSION, IMF_INCREASING_Y, false);
  EXPECT_PRED2(contains, refusal([&] { read_bytes(file, {.side = 64}); }), "37x70 is past the limit");
  EXPECT_PRED2(contains, refusal([&] { read_bytes(file.substr(0, file.size() - 9), {}); }), "damaged");
  for (const int compression : {IMF_PXR24_COMPRESSION, IMF_B44_COMPRESSION, IMF_DWAA_COMPRESSION}) {
    const std::string other = openexr_file(compression, IMF_INCREASING_Y, false);
    EXPECT_PRED2(contains, refusal([&] { read_bytes(other, {}); }), "save it with ZIP or PIZ");
  }
}

TEST(Exr, SurvivesRandomDamage) {
  const std::string file = openexr_file(IMF_PIZ_COMPRESSION, IMF_INCREASING_Y, false);
  std::mt19937 random(1);
  int refused = 0;
  for (int trial = 0; trial < 100; ++trial) {
    std::string damaged = file;
    for (int count = 0; count < 4; ++count) damaged[random() % damaged.size()] = static_cast<char>(random());
    refused += !refusal([&] { read_bytes(damaged, {.side = 256, .megapixels = 1}); }).empty();
  }
  EXPECT_GT(refused, 0);
}

TEST(Jpeg, AgreesWithPillowForEveryKindAndOrientation) {
  const Finished made = run({"/usr/bin/python3", "-c", R"(
import sys
from PIL import Image, ImageOps
ramp = Image.linear_gradient("L").resize((40, 24))
color = Image.merge("RGB", (ramp, Image.radial_gradient("L").resize((40, 24)), ramp.rotate(90)))
for n in range(1, 9):
    exif = Image.Exif()
    exif[0x112] = n
    name = f"{sys.argv[1]}/{n}"
    (ramp if n == 1 else color).save(name + ".jpg", exif=exif, progressive=n % 2, subsampling=n % 3)
    ImageOps.exif_transpose(Image.open(name + ".jpg")).save(name + ".png")
)",
                             scratch_folder()});
  ASSERT_EQ(made.status, 0) << made.err;
  for (int number = 1; number <= 8; ++number) {
    const Image ours = read_image(scratch_folder() / strf("{}.jpg", number)).signal;
    const Image theirs = read_image(scratch_folder() / strf("{}.png", number)).signal;
    ASSERT_EQ(ours.size, theirs.size) << number;
    for (size_t at = 0; at < ours.pixels.size(); ++at)
      ASSERT_EQ(ours.pixels[at].rgb(), theirs.pixels[at].rgb()) << number;
  }
}

TEST(Jpeg, RefusesAFileThatIsCutShortOrTooLarge) {
  const std::string file = encode_jpeg(Bitmap({200, 100}, {200, 100, 50, 255}));
  EXPECT_NEAR(decode_jpeg(file, {}).signal.at(9, 9).r, 200 / 255.0, 0.01);
  EXPECT_PRED2(contains, refusal([&] { decode_jpeg(file.substr(0, file.size() - 200), {}); }),
               "Premature end");
  EXPECT_PRED2(contains, refusal([&] { decode_jpeg(file, {.side = 150}); }), "200x100 is past the limit");
}

}  // namespace
}  // namespace hdrlift::test
