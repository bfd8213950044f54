#include <gtest/gtest.h>

#include <random>
#include <set>

#include "core/image/png_chunks.hpp"
#include "tests/image/refusal.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/images/source_image.hpp"

namespace hdrlift::test {
namespace {

/// One line of what make_pictures.py prints.
struct MadePicture {
  Path file;
  bool is_sdr = false;
  double allowed_error = 0;
  std::string remark;
};

std::vector<MadePicture> make_pictures(const std::string& kind) {
  const Finished made = run(
      {"/usr/bin/python3", "-B", source_folder() / "tests/image/make_pictures.py", kind, scratch_folder()});
  EXPECT_EQ(made.status, 0) << made.err;
  std::vector<MadePicture> pictures;
  for (const std::string& line : split(made.out, '\n')) {
    if (const std::vector<std::string> fields = split(line, '\t'); fields.size() == 4)
      pictures.push_back({scratch_folder() / fields[0], fields[1] == "sdr", std::stod(fields[2]), fields[3]});
  }
  EXPECT_GE(pictures.size(), 7);
  return pictures;
}

/// Looks at the middle of each square of 8 pixels, since subsampled colour blurs the edges.
void expect_light(const MadePicture& picture) {
  SCOPED_TRACE(picture.file.filename().string());
  SourceImage image;
  ASSERT_EQ(refusal([&] { image = read_image(picture.file); }), "");
  EXPECT_EQ(image.source.is_sdr(), picture.is_sdr);
  EXPECT_EQ(image.remarks.size(), picture.remark.empty() ? 0 : 1) << join(image.remarks, "; ");
  EXPECT_PRED2(contains, join(image.remarks, "; "), picture.remark);

  const Image nits = source_nits(image, SdrTransfer::gamma22, 203);
  const Image expected = read_image(picture.file.string() + ".nits").signal;
  ASSERT_EQ(nits.size, expected.size);
  for (uint32_t y = 4; y < nits.size.height; y += 8) {
    for (uint32_t x = 4; x < nits.size.width; x += 8) {
      const Rgb wanted = expected.at(x, y).rgb();
      const Rgb error = (nits.at(x, y).rgb() - wanted).map([](double part) { return std::abs(part); });
      ASSERT_LE(error.max(), picture.allowed_error * wanted.max()) << x << ", " << y;
    }
  }
}

/// Of the first file with each ending.
void expect_limits_and_no_crash(const std::vector<MadePicture>& pictures) {
  std::mt19937 random(2);
  std::set<Path> endings;
  const Path damaged = scratch_folder() / "damaged";
  for (const MadePicture& picture : pictures) {
    if (!endings.insert(picture.file.extension()).second) continue;
    SCOPED_TRACE(picture.file.filename().string());
    EXPECT_PRED2(contains, refusal([&] { read_image(picture.file, {.side = 40}); }), "is past the limit");
    const std::string whole = read_file(picture.file, 1 << 20).value();
    write_file(damaged, whole.substr(0, whole.size() * 3 / 4));
    EXPECT_PRED2(contains, refusal([&] { read_image(damaged); }), ": damaged");
    for (int trial = 0; trial < 10; ++trial) {
      std::string bytes = whole;
      for (int count = 0; count < 3; ++count)
        bytes[random() % std::min<size_t>(bytes.size(), 400)] = static_cast<char>(random());
      write_file(damaged, bytes);
      const std::string message = refusal([&] { read_image(damaged, {.side = 256, .megapixels = 1}); });
      EXPECT_TRUE(message.empty() || message.starts_with(damaged.string())) << message;
    }
  }
}

class Pictures : public testing::TestWithParam<const char*> {};

TEST_P(Pictures, GiveTheLightThatTheyWereMadeFromAndAreRefusedWhenDamagedOrTooLarge) {
  const std::vector<MadePicture> pictures = make_pictures(GetParam());
  std::ranges::for_each(pictures, expect_light);
  if (GetParam() != std::string("turned")) expect_limits_and_no_crash(pictures);
}

INSTANTIATE_TEST_SUITE_P(Kinds, Pictures,
                         testing::Values("png", "sdr", "turned", "floats", "avif", "jxl", "jxr"),
                         [](const auto& each) { return std::string(each.param); });

SourceImage read_png_with(const std::vector<png::Chunk>& chunks) {
  constexpr size_t kHeaderEnd = 33;
  std::string extra;
  for (const auto& [type, data] : chunks) png::append_chunk(extra, type, data);
  write_file(scratch_folder() / "in.png", encode_png(Bitmap({2, 2})).insert(kHeaderEnd, extra));
  return read_image(scratch_folder() / "in.png");
}

TEST(PngTags, LightLevelsAreReadInTheSpellingOfTheDraftsToo) {
  const std::string pq{9, 16, 0, 1};
  const std::string levels = png::u32_bytes(9'000'000) + png::u32_bytes(1'000'000);
  const std::string mastering = std::string(16, '\1') + png::u32_bytes(40'000'000) + png::u32_bytes(50);
  for (const auto& [light, display] : {std::pair{"cLLI", "mDCV"}, {"cLLi", "mDCv"}}) {
    const auto metadata =
        read_png_with({{"cICP", pq}, {light, levels}, {display, mastering}}).source.metadata;
    EXPECT_EQ(
        metadata,
        (HdrMetadata{.primaries = kBt2020, .max_nits = 4000, .max_cll_nits = 900, .max_fall_nits = 100}));
  }
}

TEST(Formats, OneThatIsNotReadIsNamed) {
  for (const auto& [start, name] :
       {std::pair{"DDS |...", "DDS"}, {"....ftypheic", "HEIF"}, {"qoif....", "QOI"}}) {
    write_file(scratch_folder() / "in.png", start);
    EXPECT_PRED2(contains, refusal([] { read_image(scratch_folder() / "in.png"); }),
                 name + std::string(" files are not"));
  }
}

}  // namespace
}  // namespace hdrlift::test
