#include "core/image/capture.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <set>

#include "core/image/nits_map.hpp"
#include "core/image/text.hpp"
#include "tests/image/refusal.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

double ink(const Coverage& coverage) {
  return std::accumulate(coverage.pixels.begin(), coverage.pixels.end(), 0.0) / 255;
}

TEST(Text, EveryPrintableCharacterHasItsOwnShapeInsideItsBox) {
  std::set<std::vector<uint8_t>> shapes;
  for (char code = '!'; code <= '~'; ++code) {
    const std::string text(1, code);
    Coverage roomy({100, 100});
    draw_text(roomy, text, 30, 30, 34);
    EXPECT_GT(ink(roomy), 4) << text;
    EXPECT_NEAR(ink(render_text(text, 34)), ink(roomy), 0.5) << text;
    EXPECT_TRUE(shapes.insert(roomy.pixels).second) << text;
  }
}

TEST(Text, InkGrowsWithTheSquareOfTheSize) {
  EXPECT_NEAR(ink(render_text("HDR is on", 96)) / ink(render_text("HDR is on", 24)), 16, 0.8);
}

TEST(Text, LinesStackAndOtherScriptsBecomeOneMark) {
  EXPECT_EQ(measure_text("wide line\nx", 20), (Extent{measure_text("wide line", 20).width, 40}));
  EXPECT_EQ(render_text("\u65e5", 20).pixels, render_text("?", 20).pixels);
}

TEST(Text, IsCutAtTheEdgesOfTheCanvas) {
  const Coverage whole = render_text("Clip", 30);
  Coverage part({12, 8});
  draw_text(part, "Clip", -10, -9, 30);
  for (uint32_t at = 0; at < part.pixels.size(); ++at)
    EXPECT_NEAR(part.pixels[at], whole.at(at % 12 + 10, at / 12 + 9), 1);
}

TEST(NitsMap, MixesStopsInLogarithmsAndHoldsTheEnds) {
  for (size_t index = 1; index < kNitsStops.size(); ++index) {
    const NitsStop& low = kNitsStops[index - 1];
    const NitsStop& high = kNitsStops[index];
    const Rgb error = nits_color(std::sqrt(low.nits * high.nits)) - (low.color + high.color) / 2;
    EXPECT_LT(dot(error, error), 1e-20) << high.nits;
  }
  EXPECT_EQ(nits_color(NAN), grey(0));
  EXPECT_EQ(nits_color(-5), grey(0));
  EXPECT_EQ(nits_color(INFINITY), grey(1));
}

TEST(NitsMap, ScaleFitsAnyWidth) {
  for (const uint32_t width : {1U, 13U, 640U, 3840U}) {
    EXPECT_EQ(nits_scale(width).size.width, width);
    EXPECT_LE(nits_scale(width).size.height, 8 + width / 16);
  }
}

TEST(Capture, BeforeIsTheGamesOwnPictureAndAfterRemembersTheDisplay) {
  Capture capture{.before = Image({256, 1}),
                  .after = Image({256, 1}, grey(400)),
                  .sdr_transfer = SdrTransfer::bt1886,
                  .white_nits = 250,
                  .peak_nits = 812.5,
                  .settings = "version = 1\n# \u00e9\n"};
  for (uint32_t code = 0; code < 256; ++code)
    capture.before.at(code, 0) = grey(250 * std::pow(code / 255.0, 2.4));
  const std::vector<Path> files = write_capture(capture, scratch_folder() / "new folder/game.v2");
  ASSERT_EQ(files.size(), 4);
  EXPECT_EQ(files[0].filename(), "game.v2-before.png");
  const Image before = read_png(files[0]).signal;
  for (uint32_t code = 0; code < 256; ++code) EXPECT_NEAR(before.at(code, 0).g * 255, code, 0.01);
  EXPECT_NEAR(read_png(files[2]).signal.at(0, 0).r, std::pow(400 / 812.5, 1 / 2.4), 0.5 / 255);
  EXPECT_NEAR(read_png(files[3]).signal.at(0, 0).g, kNitsStops[6].color.g, 1.0 / 255);

  PngNotes notes = read_png(files[1]).notes;
  const Capture read = capture_from_notes(notes).value();
  EXPECT_EQ(read.peak_nits, 812.5);
  EXPECT_EQ(read.sdr_transfer, SdrTransfer::bt1886);
  EXPECT_EQ(read.settings, capture.settings);
  notes["hdrlift:version"] = "2";
  EXPECT_PRED2(contains, refusal([&] { capture_from_notes(notes); }), "newer version");
}

TEST(Capture, SdrCopyOfAnHdrGameKeepsMidTonesAndSeparatesHighlights) {
  Capture capture{.after = Image({5, 1}), .source_is_sdr = false};
  capture.after.pixels = {grey(203 * 0.18), grey(203), grey(500), grey(1000), Rgb{-40, 300, -10}};
  const Bitmap copy = sdr_copy(capture);
  EXPECT_EQ(copy.at(0, 0)[0], std::lround(255 * std::pow(0.18, 1 / 2.2)));
  EXPECT_LT(copy.at(1, 0)[0], copy.at(2, 0)[0]);
  EXPECT_LT(copy.at(2, 0)[0], 255);
  EXPECT_EQ(copy.at(3, 0)[0], 255);
  EXPECT_EQ(copy.at(4, 0)[0], 0);
  EXPECT_GT(copy.at(4, 0)[1], 200);
}

}  // namespace
}  // namespace hdrlift::test
