#include <gtest/gtest.h>
#include <unistd.h>

#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/report/analysis.hpp"
#include "tools/report/page.hpp"

namespace hdrlift::test {
namespace {

/// A quarter each of a mid-tone moved by a tenth, white kept, white lifted to the peak, and BT.2020 green.
Capture known_capture() {
  Capture capture{.before = Image({200, 100}), .after = Image({200, 100}), .settings = "version = 1\n"};
  const std::array before{grey(20), grey(203), grey(203), Rgb{0, 203, 0}};
  const std::array after{grey(22), grey(203), grey(1000), Rgb{-0.5876, 1.1329, -0.1006} * 203};  // BT.2407.
  for (size_t index = 0; index < capture.before.pixels.size(); ++index) {
    capture.before.pixels[index] = before[index % 200 / 50];
    capture.after.pixels[index] = after[index % 200 / 50];
  }
  return capture;
}

std::string text_of(const Path& file) {
  return read_file(file, 1 << 26).value_or("");
}

TEST(Report, FiguresFollowTheirDefinitions) {
  const Analysis analysis = analyse(known_capture());
  EXPECT_NEAR(analysis.after_levels.max_cll_nits, 1000, 0.01);
  EXPECT_NEAR(analysis.after_levels.max_fall_nits, (22 + 203 + 1000 + 203) / 4.0, 0.05);
  EXPECT_NEAR(analysis.share_above_white, 0.25, 1e-9);
  EXPECT_NEAR(analysis.share_at_peak, 0.25, 1e-9);
  EXPECT_NEAR(analysis.share_outside_bt709, 0.25, 1e-9);
  EXPECT_NEAR(analysis.midtone_change.value(), 0.1, 1e-6);
  // 203 nits is 3.307 of five decades along the axis.
  EXPECT_NEAR(analysis.before_histogram[66], 0.5, 1e-9);
  EXPECT_NEAR(analysis.tone_curve.back().low_nits, 203, 0.01);
  EXPECT_NEAR(analysis.tone_curve.back().high_nits, 1000, 0.01);
  // BT.2020 green is at x 0.170, y 0.797: 25.6 and 120.02 cells of 0.85 / 128.
  EXPECT_EQ(analysis.chromaticities.at(25, 120), 5000);
}

TEST(Report, OneBlackPixelMakesAWholePage) {
  const std::string page = report_page({.before = Image({1, 1}), .after = Image({1, 1})}, "black");
  EXPECT_PRED2(contains, page, "<dt>MaxCLL</dt><dd>0.0 nits");
  EXPECT_FALSE(contains(page, "nan ") || contains(page, "inf ") || contains(page, "{{"));
}

TEST(Report, ShowsACaptureAsTakenAndAgainWithOtherSettings) {
  const std::vector<Path> files = write_capture(known_capture(), scratch_folder() / "game");
  const Path page = scratch_folder() / "game-after.html";
  EXPECT_EQ(run_hdrlift({"report", files[1]}).out, page.string() + "\n");
  EXPECT_PRED2(contains, text_of(page), "<dt>MaxCLL</dt><dd>1000 nits");

  ASSERT_EQ(run_hdrlift({"report", files[1], "--set", "expand.method=none"}).status, 0);
  EXPECT_PRED2(contains, text_of(page), "<dt>MaxCLL</dt><dd>203 nits");
  EXPECT_PRED2(contains, text_of(page), "method = &#34;none&#34;");

  EXPECT_PRED2(contains, run_hdrlift({"report", files[1], files[0]}).err, "must end in .html");
  std::filesystem::remove(files[0]);
  EXPECT_PRED2(contains, run_hdrlift({"report", files[1]}).err, "taken as an HDR screenshot");
}

TEST(Report, OtherSettingsStartFromTheCapturesOwn) {
  Capture capture = known_capture();
  capture.peak_nits = 750;
  capture.settings = "[expand]\nmethod = \"curve\"\n";
  const Path after = write_capture(capture, scratch_folder() / "game")[1];
  const auto page_with = [&](const char* setting) {
    EXPECT_EQ(run_hdrlift({"report", after, "--set", setting}).err, "");
    return text_of(scratch_folder() / "game-after.html");
  };
  // The fixed curve takes white to the peak.
  EXPECT_PRED2(contains, page_with("expand.deband=false"), "<dt>MaxCLL</dt><dd>750 nits");
  EXPECT_PRED2(contains, page_with("display.peak_nits=400"), "<dt>MaxCLL</dt><dd>400 nits");
}

TEST(Report, WorksInChromiumAndTakesNamesAsText) {
  if (run({"sh", "-c", "command -v chromium"}).status != 0) GTEST_SKIP() << "chromium is not installed";
  Capture capture = known_capture();
  capture.settings = "</pre><script>document.body.remove()</script>";
  const std::string probe = R"(<script>onload = () => {
    const move = (id, field, value) => {
      const control = document.getElementById(id);
      control[field] = value;
      control.dispatchEvent(new Event("input", {bubbles: true}));
    };
    const images = [...document.images];
    const visible = () => images.filter((image) => image.offsetWidth > 0).map((image) => image.alt.slice(0, 13));
    move("split", "value", 20);
    const facts = [images.map((image) => image.naturalWidth), getComputedStyle(images[1]).clipPath, visible()];
    move("hdr", "checked", true);
    facts.push(visible(), [...document.querySelectorAll("svg")].map((chart) => chart.getBBox().width > 300),
               performance.getEntriesByType("resource").length, document.querySelector("h1").textContent,
               document.getElementById("settings").textContent);
    document.documentElement.textContent = facts.join("|").replaceAll("<", "[").replaceAll(">", "]");
  }</script>)";
  const Path page = scratch_folder() / "page.html";
  write_file(page, report_page(capture, "<img src=x>{{version}}") + probe);

  std::vector<std::string> words{"chromium",
                                 "--headless",
                                 "--disable-gpu",
                                 "--disable-quic",
                                 "--no-first-run",
                                 "--disable-background-networking",
                                 "--disable-component-update",
                                 "--disable-sync",
                                 "--user-data-dir=" + (scratch_folder() / "profile").string(),
                                 "--dump-dom",
                                 "file://" + page.string()};
  if (geteuid() == 0) words.emplace_back("--no-sandbox");
  EXPECT_PRED2(contains, run(words).out,
               "200,200,200,200,200|inset(0px 80% 0px 0px)|After, dimmed,Before, dimme,Luminance aft|"
               "After, in HDR,Before,Luminance aft|true,true,true|0|[img src=x]{{version}}|"
               "[/pre][script]document.body.remove()[/script]");
}

}  // namespace
}  // namespace hdrlift::test
