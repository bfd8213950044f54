#include "core/display/detector.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "core/base/error.hpp"
#include "core/display/calibration.hpp"
#include "core/display/database.hpp"
#include "tests/display/fixtures.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

DetectedDisplay detect(const DisplaySettings& settings = {},
                       const std::optional<CompositorReport>& report = {}) {
  return DisplayDetector().detect(settings, report);
}

Levels levels_of(const Display& display) {
  return {display.peak_nits, display.full_frame_nits, display.black_nits};
}

std::string entry(const std::string& keys, const std::string& label = "mine") {
  return strf("[display.{}]\nmanufacturer = \"TST\"\nproduct_code = 1\n{}\n", label, keys);
}

void write_database(const std::string& text) {
  write_file(config_folder() / "displays.toml", text);
}

/// Every test has its own sysfs, at first with nothing plugged in.
class Detector : public testing::Test {
  void SetUp() override { plug_in("DP-9", ""); }
};

TEST(DescribedDisplay, HasHgigsCategories) {
  EXPECT_EQ(levels_of(described_display({.category = 1})), (Levels{600, 600, 0.1}));
  EXPECT_EQ(levels_of(described_display({.category = 2})), (Levels{1000, 600, 0.1}));
  EXPECT_EQ(levels_of(described_display({.category = 3})), (Levels{4000, 600, 0.1}));
  EXPECT_EQ(levels_of(described_display({.category = 4})), (Levels{10000, 600, 0}));
  EXPECT_EQ(levels_of(described_display({.peak_nits = 450, .category = 4})), (Levels{450, 450, 0}));
  EXPECT_EQ(described_display({}), Display{});
}

TEST(DescribedDisplay, ADefaultPeakGivesWayToWhatTheUserStates) {
  EXPECT_EQ(described_display({.full_frame_nits = 1200}).peak_nits, 1200);
  EXPECT_EQ(described_display({.white_nits = 1500}).white_nits, 1500);
  EXPECT_EQ(described_display({.peak_nits = 400, .white_nits = 1500}).white_nits, 400);
}

TEST(Resolve, IsConsistentWhateverTheSourcesSay) {
  std::mt19937 random(1);
  const auto any = [&]() -> std::optional<double> {
    const std::vector<double> odd{0, -1, 1, 5, 10000, 4e9, NAN, INFINITY};
    if (random() % 3 == 0) return std::nullopt;
    return random() % 3 ? std::pow(10, static_cast<double>(random() % 800) / 100 - 3)
                        : odd[random() % odd.size()];
  };
  for (int round = 0; round < 20000; ++round) {
    const CompositorReport report{true, any(), any(), any(), any(), Primaries{}};
    const Claim settings = settings_claim({any(), any(), any(), any(), static_cast<int>(random() % 12)});
    for (const ResolvedDisplay& resolved :
         {resolve_display({settings, compositor_claim(report)}, report.reference_nits),
          resolve_sdr_display(report)}) {
      const Display& d = resolved.display;
      ASSERT_TRUE(d.black_nits >= 0 && d.black_nits < d.full_frame_nits && d.full_frame_nits <= d.peak_nits &&
                  d.black_nits < d.white_nits && d.white_nits <= d.peak_nits && d.signal_scale > 0 &&
                  d.peak_nits * d.signal_scale < 10000.001 && gamut_area(d.primaries) > 0)
          << round;
    }
  }
}

TEST_F(Detector, AnUnknownDisplayIsCategoryTwo) {
  const DetectedDisplay detected = detect();
  EXPECT_EQ(levels_of(detected.display), (Levels{1000, 600, 0.1}));
  EXPECT_EQ(detected.sources.peak, "default");
  EXPECT_TRUE(detected.problems.empty());
}

TEST_F(Detector, HgigExampleTwoACalibrationWinsOverACategory) {
  plug_in("DP-1", make_edid({.codes = {96, 96, 7}}));
  write_database(entry("category = 3"));
  EXPECT_EQ(levels_of(detect().display), (Levels{4000, 600, 0.1}));
  write_calibration(detect().calibration_file, "", {2000, 2000, 0.05});
  EXPECT_EQ(levels_of(detect().display), (Levels{2000, 2000, 0.05}));
}

TEST_F(Detector, EachSourceWinsOverTheOnesBelowIt) {
  const auto peak = [](const DetectedDisplay& detected) {
    return strf("{} {}", detected.display.peak_nits, detected.sources.peak);
  };
  const CompositorReport report{.hdr = true, .peak_nits = 700};
  plug_in("DP-1", make_edid({.codes = {128}}));
  EXPECT_EQ(peak(detect()), "800 edid");
  write_database(entry("peak_nits = 900"));
  EXPECT_EQ(peak(detect()), "900 database");
  EXPECT_EQ(peak(detect({}, report)), "700 compositor");
  write_calibration(detect().calibration_file, "", {1100});
  EXPECT_EQ(peak(detect({}, report)), "1100 calibration");
  EXPECT_EQ(peak(detect({.peak_nits = 650}, report)), "650 settings");
  EXPECT_EQ(peak(detect({.category = 1}, report)), "600 settings");
}

TEST_F(Detector, ResolvesValueByValue) {
  plug_in("DP-1", make_edid({.codes = {128, 96, 7}}));
  write_database(entry("black_nits = 0.03"));
  const DetectedDisplay detected =
      detect({.peak_nits = 900}, CompositorReport{.hdr = true, .reference_nits = 250});
  EXPECT_EQ(detected.display, (Display{900, 400, 0.03, 250, kBt2020, 203.0 / 250}));
  const auto& [peak, full_frame, black, white, primaries] = detected.sources;
  EXPECT_EQ(join({peak, full_frame, black, white, primaries}, " "),
            "settings edid database compositor default");
}

TEST_F(Detector, TheUsersWhiteIsInNitsOnTheScreen) {
  const Display display =
      detect({.white_nits = 200}, CompositorReport{.hdr = true, .reference_nits = 100}).display;
  EXPECT_DOUBLE_EQ(display.signal_white_nits(), 406);
}

TEST_F(Detector, AMonitorInSdrModeHasNoHeadroomWhateverIsSet) {
  const Display display =
      detect({.peak_nits = 1000, .white_nits = 300}, CompositorReport{.reference_nits = 80}).display;
  EXPECT_EQ(display.headroom(), 1);
  EXPECT_DOUBLE_EQ(display.signal_white_nits(), 203);
  EXPECT_EQ(display.primaries, kBt709);
}

TEST_F(Detector, WithNoConnectorNamedTakesTheHdrMonitorThatIsInUse) {
  plug_in("eDP-1", make_edid({.product_code = 1, .codes = {64}, .pq = false}));
  write_file(plug_in("DP-1", make_edid({.product_code = 2, .codes = {96}})) / "enabled", "disabled\n");
  plug_in("DP-2", make_edid({.product_code = 3, .codes = {128}}));
  EXPECT_EQ(detect().monitor->connector, "DP-2");

  plug_in("DP-3", make_edid({.product_code = 4, .codes = {160}}));
  EXPECT_TRUE(detect().calibration_file.empty());
  EXPECT_EQ(detect({}, CompositorReport{.hdr = true, .peak_nits = 1600}).monitor->connector, "DP-3");
}

TEST_F(Detector, DoesNotTakeAnotherMonitorsEdidForOneThatHasNone) {
  plug_in("DP-1", make_edid({.codes = {160}}));
  plug_in("DP-2", "garbage");
  const DetectedDisplay detected = detect({}, CompositorReport{.hdr = true, .connector = "DP-2"});
  EXPECT_EQ(detected.sources.peak, "default");
  EXPECT_PRED2(contains, detected.problems.at(0), "card1-DP-2/edid: not an EDID");
  EXPECT_EQ(detect({}, CompositorReport{.hdr = true, .connector = "WL-1"}).sources.peak, "edid") << "nested";
}

TEST_F(Detector, ACalibrationBelongsToOneUnitInOneModeOnAnyConnector) {
  const Path first = plug_in("DP-1", make_edid({.serial = 1, .codes = {128}}));
  write_calibration(detect().calibration_file, "", {750});
  std::filesystem::remove_all(first);
  const auto source = [](const EdidRecipe& recipe) {
    plug_in("DP-2", make_edid(recipe));
    return detect().sources.peak;
  };
  EXPECT_EQ(source({.serial = 1, .codes = {128}}), "calibration");
  EXPECT_EQ(source({.serial = 2, .codes = {128}}), "edid");
  EXPECT_EQ(source({.serial = 1, .codes = {96}}), "edid");
}

TEST_F(Detector, UnderGamescopeTakesItsEdidAndStillFindsTheCalibration) {
  plug_in("DP-1", make_edid({.codes = {96, 96}}));
  write_calibration(detect().calibration_file, "", {.black_nits = 0.02});
  const Path patched = scratch_folder() / "edid.bin";
  write_file(patched, make_edid({.codes = {160, 128}}));
  setenv("GAMESCOPE_PATCHED_EDID_FILE", patched.c_str(), 1);
  EXPECT_EQ(detect().display.peak_nits, 400) << "not under gamescope yet";
  setenv("GAMESCOPE_WAYLAND_DISPLAY", "gamescope-0", 1);
  EXPECT_EQ(levels_of(detect().display), (Levels{1600, 800, 0.02}));
  write_file(patched, "");
  EXPECT_EQ(detect().display.peak_nits, 400);
}

TEST_F(Detector, TheEdidFileSettingReplacesTheMonitorsOwn) {
  plug_in("DP-1", make_edid({.codes = {96}}));
  const Path file = scratch_folder() / "mine.edid";
  EXPECT_PRED2(contains, detect({.edid_file = file}).problems.at(0), "mine.edid");
  write_file(file, make_edid({.codes = {160}}));
  EXPECT_EQ(detect({.edid_file = file}).display.peak_nits, 1600);
}

TEST_F(Detector, WatchesFilesThatDoNotExistYet) {
  const DetectedDisplay detected = detect();
  EXPECT_EQ(std::ranges::count(detected.watched, detected.calibration_file), 1);
  EXPECT_EQ(std::ranges::count(detected.watched, config_folder() / "displays.toml"), 1);
}

TEST_F(Detector, ABrokenCalibrationIsReportedAndLeftOut) {
  plug_in("DP-1", make_edid({.codes = {128}}));
  for (const auto& [text, cause] : {std::pair{"[display]\npeak_nits = ", ".toml:2: "},
                                    {"version = 2\n[display]\npeak_nits = 500", "reads version 1"},
                                    {"[display]\npeak_nits = -5", "out of range"},
                                    {"peak_nits = 500", "under [display]"}}) {
    write_file(detect().calibration_file, text);
    EXPECT_EQ(detect().display.peak_nits, 800);
    EXPECT_PRED2(contains, detect().problems.at(0), cause);
  }
}

TEST_F(Detector, AHalfTypedCalibrationOrDatabaseKeepsItsLastGoodValues) {
  plug_in("DP-1", make_edid({.codes = {128}}));
  const DisplayDetector running;
  const auto save = [&](const std::string& calibration, const std::string& database) {
    write_file(detect().calibration_file, "[display]\n" + calibration);
    write_database(database);
    return levels_of(running.detect({}, {}).display);
  };
  EXPECT_EQ(save("peak_nits = 700", entry("black_nits = 0.3")), (Levels{700, 600, 0.3}));
  EXPECT_EQ(save("peak_nits = ", entry("black_nits = ")), (Levels{700, 600, 0.3}));
  EXPECT_EQ(save("peak_nits = 7", entry("black_nit = 0.4")), (Levels{700, 600, 0.3}));
  EXPECT_EQ(running.detect({}, {}).problems.size(), 2);
  EXPECT_EQ(save("", ""), (Levels{800, 600, 0.1}));
}

TEST_F(Detector, TheUsersDatabaseWinsOverTheSystemsAndAnExactEntryOverALooseOne) {
  plug_in("DP-1", make_edid({.codes = {128}}));
  write_file(scratch_folder() / "system-config/hdrlift/displays.toml",
             entry("peak_nits = 500\nblack_nits = 0.3"));
  write_database(entry("edid_peak_nits = 800\npeak_nits = 700", "this-mode") + entry("peak_nits = 650") +
                 entry("edid_peak_nits = 400\npeak_nits = 1", "wrong") +
                 entry("name = \"Other\"\nblack_nits = 1", "other"));
  EXPECT_EQ(levels_of(detect().display), (Levels{700, 600, 0.3}));
  EXPECT_EQ(detect().problems.size(), 1);
}

TEST(Database, NamesTheLineAndCauseOfABadEntry) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {entry("peak_nit = 5"), "f:4: unknown key \"peak_nit\"; did you mean \"peak_nits\"?"},
           {entry("category = 7"), "f:4: display.category = 7 is out of range"},
           {entry(""), "needs peak_nits"},
           {"[display.a]\npeak_nits = 500", "needs a manufacturer"},
           {"[display.a]\nproduct_code = 70000", "f:2: product_code must be"},
           {"[[display]]\npeak_nits = 500", "[display.my-monitor]"}}) {
    std::vector<std::string> problems;
    EXPECT_TRUE(parse_database("f", text, problems).empty());
    EXPECT_PRED2(contains, problems.at(0), cause);
  }
}

TEST(Database, TheShippedEntriesAreCompiledInAndEachHasASource) {
  const std::string text = *read_file(source_folder() / "config/displays.toml", 1 << 20);
  std::vector<std::string> problems;
  const std::vector<DatabaseEntry> entries = parse_database("shipped", text, problems);
  EXPECT_EQ(std::ranges::count_if(split(text, '\n'),
                                  [](const std::string& line) { return line.starts_with("source = "); }),
            entries.size());
  for (const DatabaseEntry& shipped : entries)
    EXPECT_FALSE(look_up_display({shipped.manufacturer, *shipped.product_code}, {}).empty());
  EXPECT_TRUE(problems.empty());
}

}  // namespace
}  // namespace hdrlift::test
