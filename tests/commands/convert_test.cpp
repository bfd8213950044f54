#include <gtest/gtest.h>

#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/images/pfm.hpp"
#include "tools/images/source_image.hpp"

namespace hdrlift::test {
namespace {

std::string scratch(const Path& name) {
  return scratch_folder() / name;
}

/// Greys from left to right, with a darker second row, so that a turned picture shows.
std::string sdr_file(const Path& name) {
  Bitmap picture({256, 2});
  for (uint32_t x = 0; x < 256; ++x) {
    picture.at(x, 0) = bitmap_pixel(grey(x / 255.0));
    picture.at(x, 1) = {200, 100, 50, 255};
  }
  write_file(scratch(name), encode_png(picture));
  return scratch(name);
}

Finished convert(std::vector<std::string> words) {
  words.insert(words.begin(), {"convert", "--set", "expand.method=none", "--set", "expand.deband=false"});
  return run_hdrlift(words);
}

Image nits_in(const Path& file) {
  return source_nits(read_image(file), SdrTransfer::gamma22, 203);
}

TEST(Convert, WithNoExpansionEveryFormatHoldsTheSdrPictureAtWhite) {
  const std::string input = sdr_file("in.png");
  for (const char* name : {"out.pfm", "out.EXR", "out.png"}) {
    SCOPED_TRACE(name);
    const Finished result = convert({input, scratch(name), "--set", "display.white_nits=250"});
    ASSERT_EQ(result.status, 0) << result.err;
    EXPECT_EQ(result.out + result.err, "");
    const Image nits = nits_in(scratch(name));
    for (uint32_t x = 0; x < 256; ++x) {
      const double expected = 250 * std::pow(x / 255.0, 2.2);
      ASSERT_NEAR(nits.at(x, 0).g, expected, 0.001 * expected + 1e-4) << x;
    }
    EXPECT_NEAR(nits.at(0, 1).r, 250 * std::pow(200 / 255.0, 2.2), 0.15);
    EXPECT_NEAR(nits.at(0, 1).b, 250 * std::pow(50 / 255.0, 2.2), 0.02);
  }
}

TEST(Convert, TheFormatsForSharingHoldTheSameLightOrTheSamePreview) {
  write_file(scratch("in.png"), encode_png(Bitmap({32, 32}, {200, 100, 50, 255})));
  for (const char* name : {"out.avif", "out.jxl", "out.JPEG"}) {
    ASSERT_EQ(convert({scratch("in.png"), scratch(name)}).err, "");
    EXPECT_FALSE(read_image(scratch(name)).source.is_sdr()) << name;
    EXPECT_NEAR(nits_in(scratch(name)).at(9, 9).r, 203 * std::pow(200 / 255.0, 2.2), 2.5) << name;
    ASSERT_EQ(convert({scratch("in.png"), scratch(name), "--set", "output.simulate=true"}).err, "");
    const SourceImage preview = read_image(scratch(name));
    EXPECT_TRUE(preview.source.is_sdr()) << name;
    EXPECT_NEAR(preview.signal.at(9, 9).r, std::pow(0.203, 1 / 2.2) * 200 / 255, 2.0 / 255) << name;
  }
}

TEST(Convert, AMissingLibraryNamesItsPackageAndOtherFormatsStillWork) {
  // The loader gives up on a library at the first file of its name.
  for (const char* name : {"libavif.so.15", "libavif.so.16", "libwebp.so.7", "libwebp.so.6"})
    write_file(scratch("lib") + "/" + name, "");
  const auto without = [&](const std::string& input, const char* output) {
    return run({"env", "LD_LIBRARY_PATH=" + scratch("lib"), build_folder() / "bin/hdrlift", "convert", input,
                scratch(output)});
  };
  write_file(scratch("in.webp"), "RIFF....WEBP");
  EXPECT_PRED2(contains, without(scratch("in.webp"), "out.png").err, "install libwebp7");
  EXPECT_PRED2(contains, without(sdr_file("in.png"), "out.avif").err, "install libavif16 or libavif15");
  EXPECT_EQ(without(sdr_file("in.png"), "out.png").status, 0);
}

TEST(Convert, HdrInputIsToneMappedToTheDescribedDisplay) {
  Image nits({64, 64}, grey(50));
  nits.at(9, 9) = grey(4000);
  write_file(scratch("in.pfm"), encode_pfm(nits));
  write_file(scratch("in.png"), encode_pq_png(nits));
  for (const char* name : {"in.pfm", "in.png"}) {
    const Finished result = convert({scratch(name), scratch("out.pfm"), "--set", "display.peak_nits=700"});
    ASSERT_EQ(result.status, 0) << result.err;
    const Image mapped = nits_in(scratch("out.pfm"));
    EXPECT_NEAR(mapped.at(40, 40).g, 50, 0.5) << name;
    EXPECT_GT(mapped.at(9, 9).g, 600) << name;
    EXPECT_LE(mapped.at(9, 9).g, 700.01) << name;
  }
}

TEST(Convert, SimulationWritesAnSdrPngWithThePeakAtWhite) {
  const Finished result = convert({sdr_file("in.png"), scratch("out.png"), "--set", "output.simulate=true"});
  ASSERT_EQ(result.status, 0) << result.err;
  const SourceImage image = read_image(scratch("out.png"));
  EXPECT_TRUE(image.source.is_sdr());
  EXPECT_NEAR(image.signal.at(255, 0).g, std::pow(0.203, 1 / 2.2), 1.0 / 255);
}

TEST(Convert, ABatchGoesOnPastABadFileAndThenFails) {
  write_file(scratch("b.png"), "<html>");
  const Finished result = convert({sdr_file("a.png"), scratch("b.png"), sdr_file("c d.v2.png"),
                                   scratch("new/folder"), "--format", "pfm"});
  EXPECT_EQ(result.status, 1);
  for (const char* part : {"[1/3]", "[3/3]", "b.png: not a PNG, JPEG, AVIF", "1 of 3"})
    EXPECT_PRED2(contains, result.err, part);
  EXPECT_EQ(nits_in(scratch("new/folder/a.pfm")).size.width, 256);
  EXPECT_EQ(nits_in(scratch("new/folder/c d.v2.pfm")).size.width, 256);
  EXPECT_FALSE(std::filesystem::exists(scratch("new/folder/b.pfm")));
}

TEST(Convert, NeverWritesOverAnInput) {
  const std::string input = sdr_file("in.png");
  const auto original = read_file(input, 1 << 20);
  std::filesystem::create_symlink(input, scratch("link.png"));
  for (const std::string& output : {input, scratch("link.png"), scratch("absent/../in.png"), scratch("")}) {
    const Finished result = convert({input, output});
    EXPECT_EQ(result.status, 1) << output;
    EXPECT_PRED2(contains, result.err, "would replace an input");
  }
  EXPECT_PRED2(contains, convert({sdr_file("a.png"), sdr_file("b.png"), input}).err, "must be a folder");
  EXPECT_EQ(read_file(input, 1 << 20), original);
}

TEST(Convert, AFailureLeavesTheOldOutput) {
  write_file(scratch("out.pfm"), "old");
  write_file(scratch("cut.png"), read_file(sdr_file("in.png"), 1 << 20)->substr(0, 80));
  EXPECT_PRED2(contains, convert({scratch("cut.png"), scratch("out.pfm")}).err, "cut.png: damaged PNG");
  EXPECT_EQ(read_file(scratch("out.pfm"), 9), "old");
}

TEST(Convert, NamesEachMistakeOnTheCommandLine) {
  const std::string input = sdr_file("in.png");
  const std::map<std::string, std::vector<std::string>> mistakes{
      {"name the output too", {input}},
      {"must end in .png, .avif, .jxl, .jpg, .exr or .pfm", {input, scratch("out.gif")}},
      {"absent.png: no such file", {scratch("absent.png"), scratch("out.png")}},
      {"would both be written", {input, sdr_file("other/in.png"), scratch("out")}},
      {"choose png, avif, jxl, jpg, exr or pfm", {input, scratch("out/"), "--format", "gif"}},
  };
  for (const auto& [message, words] : mistakes) {
    const Finished result = convert(words);
    EXPECT_EQ(result.status, 1) << message;
    EXPECT_PRED2(contains, result.err, message);
  }
}

}  // namespace
}  // namespace hdrlift::test
