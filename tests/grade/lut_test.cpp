#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "core/base/error.hpp"
#include "core/image/png.hpp"
#include "core/render/assets.hpp"
#include "core/render/grade/cube.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift {
namespace {

using test::contains;

/// Swaps red and blue.
constexpr const char* kSwapRows = "0 0 0\n0 0 1\n0 1 0\n0 1 1\n1 0 0\n1 0 1\n1 1 0\n1 1 1\n";

std::string swap_cube(const std::string& header = "LUT_3D_SIZE 2\n") {
  return header + kSwapRows;
}

std::string replaced(const std::string& text, char from, const std::string& to) {
  std::string result;
  for (const char byte : text) result += byte == from ? to : std::string(1, byte);
  return result;
}

std::string utf16(const std::string& text, bool big_endian) {
  std::string result = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char byte : text) result += big_endian ? std::string{'\0', byte} : std::string{byte, '\0'};
  return result;
}

void expect_maps(const std::string& cube, const Rgb& from, const Rgb& to) {
  const Rgb error =
      (parse_cube(cube, "a.cube").at(from) - to).map([](double part) { return std::abs(part); });
  EXPECT_LT(error.max(), 1e-4) << cube;
}

std::string error_of(const std::string& cube) {
  try {
    parse_cube(cube, "a.cube");
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

Assets assets_for(const Path& file) {
  Settings settings;
  settings.grade.lut = file.string();
  return load_assets(settings);
}

TEST(Cube, ReadsFilesAsEditorsSaveThem) {
  const std::string plain = swap_cube();
  for (const std::string& text : {
           plain,
           "\xEF\xBB\xBF" + replaced(plain, '\n', "\r\n"),
           replaced(plain, '\n', "\r"),
           replaced(replaced(plain, ' ', "\t "), '\n', " # note\n\n  "),
           plain.substr(0, plain.size() - 1),
           utf16(plain, false),
           utf16(plain, true),
           replaced(plain, '1', "+1.0e0"),
           swap_cube("#Created by: Photoshop\nTITLE \"Grün #2\"\n\n#LUT size\nLUT_3D_SIZE 2\n\n"
                     "DOMAIN_MIN 0.0 0.0 0.0\nDOMAIN_MAX 1.0 1.0 1.0\n\n"),
           swap_cube("BMD_TITLE Film to Video\nLUT_3D_SIZE 2\n"),
           swap_cube("lut_3d_size 2\nLUT_3D_INPUT_RANGE 0.0 1.0\n"),
       }) {
    expect_maps(text, {0.2, 0.5, 0.9}, {0.9, 0.5, 0.2});
  }
}

TEST(Cube, DomainScalesTheInput) {
  expect_maps(swap_cube("LUT_3D_SIZE 2\nDOMAIN_MIN 0 -1 0\nDOMAIN_MAX 2 1 4\n"), {1, 0.5, 1},
              {0.25, 0.75, 0.5});
  expect_maps(swap_cube("LUT_3D_INPUT_RANGE 0 2\nLUT_3D_SIZE 2\n"), {1, 3, 0}, {0, 1, 0.5});
}

TEST(Cube, VideoRangeFlagsMoveBlackAndWhite) {
  expect_maps(swap_cube("LUT_3D_SIZE 2\nLUT_IN_VIDEO_RANGE\n"), {0, 0, 1},
              {940 / 1023.0, 64 / 1023.0, 64 / 1023.0});
  expect_maps(swap_cube("LUT_3D_SIZE 2\nLUT_OUT_VIDEO_RANGE\n"), grey(940 / 1023.0), grey(1));
}

TEST(Cube, OneDimensionalTableWorksAloneAndAsAShaper) {
  const std::string curve = "0 0 0\n0.25 0.5 0.75\n1 1 1\n";
  expect_maps("LUT_1D_SIZE 3\n" + curve, {0.5, 0.25, 0.5}, {0.25, 0.25, 0.75});
  expect_maps(swap_cube("LUT_1D_SIZE 3\nLUT_3D_SIZE 2\n" + curve), grey(0.5), {0.75, 0.5, 0.25});
}

TEST(Cube, ErrorsNameTheLineAndTheCause) {
  const std::pair<std::string, const char*> cases[] = {
      {"", "a.cube:1: there is no LUT_3D_SIZE"},
      {"# big\nLUT_3D_SIZE 100000\n", "a.cube:2: the size is 100000"},
      {"LUT_3D_SIZE -2\n", "a.cube:1: the size is -2"},
      {"LUT_3D_SIZE 2\r\n0,5 0 0\r\n", "a.cube:2: \"0,5\" is not a number; write 0.5"},
      {"LUT_3D_SIZE 2\n0 nan 0\n", "a.cube:2: \"nan\" is not a number"},
      {"LUT_3D_SIZE 2\n0 0\n", "a.cube:2: expected 3 numbers on this line, and found 2"},
      {"LUT_3D_SIZE 2\n0 0 0 0\n", "a.cube:2: expected 3 numbers on this line, and found more"},
      {"LUT_3D_SIZE 2\n0 0 1023\n", "a.cube:2: \"1023\" is too large"},
      {"LUT_3D_SIZE 2\nLUT_3D_SIZE 3\n", "a.cube:2: the size is stated twice"},
      {"LUT3D_SIZE 2\n", "a.cube:1: unknown keyword \"LUT3D_SIZE\""},
      {kSwapRows, "a.cube:1: the table starts before its size"},
      {swap_cube("LUT_3D_SIZE 3\n"), "a.cube:9: the file ends after 8 of its 27 rows"},
      {swap_cube() + "1 1 1\n", "a.cube:10: there are more than the 8 rows"},
      {swap_cube() + "LUT_1D_SIZE 2\n", "a.cube:10: \"LUT_1D_SIZE\" is not a number"},
      {swap_cube("LUT_3D_SIZE 2\nDOMAIN_MAX 1 0 1\n"), "a.cube:2: the domain's maximum"},
  };
  for (const auto& [cube, message] : cases) EXPECT_PRED2(contains, error_of(cube), message);
}

/// CUBE_FUZZ_RUNS makes the run longer. The sanitizer builds are what find faults of memory.
TEST(Cube, FuzzedFilesGiveAUsableTableOrAnError) {
  const std::string seeds[] = {swap_cube("TITLE \"a\"\nLUT_3D_SIZE 2\nDOMAIN_MIN 0 0 0\nDOMAIN_MAX 1 1 1\n"),
                               utf16(swap_cube(), false),
                               swap_cube("LUT_3D_INPUT_RANGE 0 1\r\nLUT_3D_SIZE 2\r\n"),
                               swap_cube("LUT_1D_SIZE 3\nLUT_3D_SIZE 2\n0 0 0\n1 1 1\n")};
  const char* const words[] = {"\n",
                               " ",
                               "-",
                               ".",
                               "e99",
                               "1e-320",
                               "inf",
                               "129",
                               "4294967298",
                               "#",
                               "\xFF\xFE",
                               "LUT_1D_SIZE 2\n",
                               "LUT_3D_SIZE ",
                               "DOMAIN_MIN 1 1 1\n",
                               "LUT_IN_VIDEO_RANGE\n"};
  std::mt19937 random(6);
  const int runs = std::stoi(environment("CUBE_FUZZ_RUNS").value_or("10000"));
  int accepted = 0;
  for (int run = 0; run < runs; ++run) {
    std::string text = seeds[random() % std::size(seeds)];
    for (auto edits = 1 + random() % 4; edits > 0; --edits) {
      const size_t at = random() % (text.size() + 1);
      switch (random() % 4) {
        case 0: text.replace(at, 1, 1, static_cast<char>(random())); break;
        case 1: text.erase(at, random() % 12); break;
        case 2: text.insert(at, words[random() % std::size(words)]); break;
        default: text.insert(at, text.substr(random() % (text.size() + 1), random() % 20));
      }
    }
    try {
      const Lut lut = parse_cube(text, "a.cube");
      ASSERT_EQ(lut.points.size(), lut.size * lut.size * lut.size) << text;
      const Rgb color = lut.at({0, 0.6, 1});
      ASSERT_TRUE(std::isfinite(color.r + color.g + color.b)) << text;
      ++accepted;
    } catch (const Error& error) {
      const std::string message = error.what();
      ASSERT_TRUE(message.starts_with("a.cube:") && message.size() < 200 && message == printable(message))
          << message;
    }
  }
  EXPECT_GT(accepted, runs / 100);
}

TEST(LutCommand, WritesAStripThatChangesNothingAndKeepsAnExistingFile) {
  const Path file = test::scratch_folder() / "neutral.png";
  ASSERT_EQ(test::run_hdrlift({"lut", file}).status, 0);
  EXPECT_EQ(read_png(file).signal.size, (Extent{1024, 32}));
  const Assets assets = assets_for(file);
  ASSERT_TRUE(assets.lut);
  const Bytes& texels = *assets.lut->changes.contents;
  // Only the sign bit, or the last bit of a subnormal, may be left of a change.
  EXPECT_TRUE(
      std::all_of(texels.begin(), texels.end(), [](std::byte byte) { return (int(byte) & 0x7E) == 0; }));

  EXPECT_PRED2(contains, test::run_hdrlift({"lut", file, "--size", "16"}).err, "--force");
  EXPECT_EQ(read_png(file).signal.size.height, 32);
  EXPECT_EQ(test::run_hdrlift({"lut", file, "--size", "16", "--force"}).status, 0);
  EXPECT_EQ(read_png(file).signal.size.height, 16);
  EXPECT_PRED2(contains, test::run_hdrlift({"lut", file, "--size", "1"}).err, "from 2 to 129");
}

TEST(Assets, AnUnusableFileIsAProblemAndIsStillWatched) {
  const Path folder = test::scratch_folder();
  write_file(folder / "photo.png", encode_png(Bitmap({64, 48})));
  write_file(folder / "huge.cube", "TITLE \"fine\"\nLUT_3D_SIZE 256\n0 0 0\n");
  std::filesystem::resize_file(folder / "huge.cube", 1 << 30);
  for (const auto& [name, cause] : {std::pair{"photo.png", "64x48 is not a LUT strip"},
                                    {"missing.cube", "no such file"},
                                    {"huge.cube", "huge.cube:2: the size is 256"}}) {
    const Assets assets = assets_for(folder / name);
    EXPECT_FALSE(assets.lut);
    ASSERT_EQ(assets.problems.size(), 1);
    EXPECT_PRED2(contains, assets.problems[0], cause);
    EXPECT_EQ(assets.watched, std::vector{folder / name});
  }
}

}  // namespace
}  // namespace hdrlift
