#include <gtest/gtest.h>

#include <random>

#include "core/render/grade/lut_file.hpp"
#include "core/render/grade/lut_picture.hpp"
#include "core/render/grade/three_dl.hpp"
#include "tests/image/refusal.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

using Look = Rgb (*)(const Rgb&);

/// These are linear, so a table of any size holds them exactly.
Rgb cool(const Rgb& in) {
  return {0.7 * in.r + 0.1 * in.g, 0.05 + 0.85 * in.g, 0.1 * in.r + 0.9 * in.b};
}
Rgb black_and_white(const Rgb& in) {
  return grey(0.3 * in.r + 0.6 * in.g + 0.1 * in.b);
}
Rgb red_filter(const Rgb& in) {
  return grey(0.9 * in.r + 0.1 * in.g);
}
Rgb negative(const Rgb& in) {
  return grey(1) - in;
}
Rgb rotated(const Rgb& in) {
  return {in.b, in.r, in.g};
}

void expect_look(const Lut& lut, Look look, double allowed = 1e-5) {
  for (const Rgb& in : {Rgb{0.1, 0.5, 0.8}, Rgb{0.9, 0.2, 0.3}, Rgb{0, 1, 0.6}})
    EXPECT_LT((lut.at(in) - look(in)).map([](double part) { return std::abs(part); }).max(), allowed);
}

Rgb point_signal(uint32_t red, uint32_t green, uint32_t blue, uint32_t size) {
  return Rgb{1.0 * red, 1.0 * green, 1.0 * blue} / (size - 1);
}

Image squares(Look look, uint32_t size, uint32_t columns) {
  Image picture({size * columns, size * size / columns});
  for (uint32_t y = 0; y < picture.size.height; ++y) {
    for (uint32_t x = 0; x < picture.size.width; ++x)
      picture.at(x, y) = look(point_signal(x % size, y % size, y / size * columns + x / size, size));
  }
  return picture;
}

Image hald(Look look, uint32_t level) {
  const uint32_t size = level * level;
  Image picture({size * level, size * level});
  for (uint32_t at = 0; at < picture.pixels.size(); ++at)
    picture.pixels[at] = look(point_signal(at % size, at / size % size, at / size / size, size));
  return picture;
}

Image upside_down(const Image& picture) {
  Image flipped(picture.size);
  for (uint32_t y = 0; y < picture.size.height; ++y)
    std::copy_n(&picture.at(0, y), picture.size.width, &flipped.at(0, picture.size.height - 1 - y));
  return flipped;
}

TEST(LutPicture, StripsGridsAndHaldPicturesGiveTheirLook) {
  std::vector<std::string> remarks;
  for (const Look look : {cool, black_and_white, red_filter, negative, rotated}) {
    for (const auto& [size, columns] :
         {std::pair{2U, 2U}, {2, 1}, {16, 16}, {16, 1}, {16, 4}, {32, 8}, {9, 3}})
      expect_look(lut_from_picture(squares(look, size, columns), 16, remarks), look);
    for (const uint32_t level : {2, 3, 4})
      expect_look(lut_from_picture(hald(look, level), 16, remarks), look);
  }
  for (const uint32_t level : {12, 13, 14})
    expect_look(lut_from_picture(hald(cool, level), 16, remarks), cool);
  EXPECT_EQ(join(remarks, "; "), "");
}

TEST(LutPicture, OneWithGreenGrowingUpwardGivesItsLookAndARemark) {
  for (const Look look : {cool, black_and_white}) {
    for (const uint32_t columns : {16, 4, 1}) {
      std::vector<std::string> remarks;
      expect_look(lut_from_picture(upside_down(squares(look, 16, columns)), 16, remarks), look);
      EXPECT_PRED2(contains, join(remarks, "; "), "green grows upward");
    }
  }
}

TEST(LutPicture, WhatIsAmbiguousIsRefused) {
  std::vector<std::string> remarks;
  const auto refused = [&](const Image& picture) {
    return refusal([&] { lut_from_picture(picture, 8, remarks); });
  };
  EXPECT_PRED2(contains, refused(upside_down(squares(negative, 16, 16))), "ambiguous");
  std::mt19937 random(3);
  const Image noise =
      Image({64, 64}).map([&](FloatPixel) { return FloatPixel(grey(random() % 256 / 255.0)); });
  EXPECT_PRED2(contains, refused(noise), "ambiguous");

  // Eight strips of 16 have the size of one grid of 32.
  const Image strip = squares(cool, 16, 16);
  for (const uint32_t count : {3, 8}) {
    Image atlas({256, 16 * count});
    for (size_t at = 0; at < atlas.pixels.size(); ++at)
      atlas.pixels[at] = strip.pixels[at % strip.pixels.size()];
    EXPECT_PRED2(contains, refused(atlas), strf("atlas of {} strips", count));
  }
}

TEST(LutFile, APictureIsReadInTheFormatsOfEnginesAndOthersAreNamed) {
  const Finished made = run({"/usr/bin/python3", "-c", R"(
import sys
from PIL import Image
strip = Image.new("RGB", (256, 16))
strip.putdata([(17 * (x // 16), 17 * (x % 16), 17 * y) for y in range(16) for x in range(256)])
for ending in ("tga", "bmp", "jpg", "tif", "dds"):
    strip.save(f"{sys.argv[1]}/lut.{ending}", quality=100, subsampling=0)
)",
                             scratch_folder()});
  ASSERT_EQ(made.status, 0) << made.err;
  std::vector<std::string> remarks;
  const auto read = [&](const char* name) { return read_lut(scratch_folder() / name, remarks); };
  expect_look(read("lut.tga"), rotated);
  expect_look(read("lut.bmp"), rotated);
  EXPECT_TRUE(remarks.empty());
  expect_look(read("lut.jpg"), rotated, 3.0 / 255);
  EXPECT_PRED2(contains, join(remarks, "; "), "JPEG");
  EXPECT_PRED2(contains, refusal([&] { read("lut.tif"); }), "TIFF files are not read");
  EXPECT_PRED2(contains, refusal([&] { read("lut.dds"); }), "DDS files are not read");
  std::filesystem::resize_file(scratch_folder() / "lut.tga", 9000);
  EXPECT_PRED2(contains, refusal([&] { read("lut.tga"); }), "cut short");
}

/// The rows of a .3dl file for `cool`, with blue changing fastest.
std::string rows_3dl(const std::vector<double>& mesh, double white) {
  std::string text;
  for (const double red : mesh) {
    for (const double green : mesh) {
      for (const double blue : mesh) {
        const Rgb out = cool({red, green, blue}) * white;
        text += strf("{:.0f} {:.0f} {:.0f}\n", out.r, out.g, out.b);
      }
    }
  }
  return text;
}

TEST(ThreeDl, ReadsEachDialectAndDepth) {
  const std::vector<double> even{0, 0.25, 0.5, 0.75, 1};
  const std::string mesh = "0 256 512 768 1023\n";
  for (const std::string& text : {
           "# Flame\n" + mesh + rows_3dl(even, 1023),
           mesh + rows_3dl(even, 4095),
           mesh + rows_3dl(even, 65535),
           "3DMESH\r\nMesh 2 12\r\n" + mesh + rows_3dl(even, 4095) + "\nLUT8\ngamma 1.0\n",
           rows_3dl(even, 4095),
           "0 512 1023\n" + rows_3dl({0, 0.5, 1}, 1023),
           "0 100 400 1023\n" + rows_3dl({0, 100 / 1023.0, 400 / 1023.0, 1}, 4095),
       }) {
    std::vector<std::string> remarks;
    write_file(scratch_folder() / "look.3DL", text);
    expect_look(read_lut(scratch_folder() / "look.3DL", remarks), cool, 0.001);
    EXPECT_TRUE(remarks.empty());
  }
}

TEST(ThreeDl, SaysWhenItsDepthIsInDoubtAndNamesEachFault) {
  std::vector<std::string> remarks;
  parse_3dl("0 1023\n" + rows_3dl({0, 1}, 1500), "a.3dl", remarks);
  EXPECT_PRED2(contains, join(remarks, "; "), "white is taken as 4095");
  const std::pair<std::string, const char*> faults[] = {
      {"0 1023\n0 0 0\n", "a.3dl:2: there are 1 rows, and a mesh of 2 calls for 8"},
      {"0 1023\n0,0,0\n", "a.3dl:2: \"0,0,0\" is not a number"},
      {"0 1023\n0 0\n", "a.3dl:2: expected 3 numbers"},
      {"1023 0\n" + rows_3dl({0, 1}, 1023), "must rise"},
      {join(std::vector<std::string>(130, "1"), " "), "more than 129 points"},
      {"", "0 rows"},
  };
  for (const auto& fault : faults)
    EXPECT_PRED2(contains, refusal([&] { parse_3dl(fault.first, "a.3dl", remarks); }), fault.second);
}

}  // namespace
}  // namespace hdrlift::test
