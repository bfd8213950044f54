#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "core/display/calibration.hpp"
#include "tests/display/fixtures.hpp"
#include "tests/display/mock_compositor.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/calibrate/pattern.hpp"

namespace hdrlift::test {
namespace {

using calibrate::Action;
using calibrate::Screen;
using calibrate::Session;
using Json = nlohmann::json;

Json display_json(std::vector<std::string> words = {}) {
  words.insert(words.begin(), {"display", "--json"});
  return Json::parse(run_hdrlift(words).out);
}

std::string failure(const std::vector<std::string>& words) {
  const Finished finished = run_hdrlift(words);
  EXPECT_EQ(finished.status, 1);
  EXPECT_EQ(finished.out, "");
  return finished.err;
}

Session after(std::initializer_list<Action> actions, const Display& display = {}) {
  Session session("A monitor", display, 1);
  for (const Action action : actions) session.apply(action);
  return session;
}

TEST(DisplayCommand, JsonHasWhatTheFileStatesAndWhatWouldBeUsed) {
  plug_in("DP-1", make_edid({.product_code = 9, .codes = {160, 160}}));
  const MockCompositor ignored({MockMonitor{.reference = 100}});
  const Path file = scratch_folder() / "edid.bin";
  write_file(file, make_edid({.product_code = 7, .codes = {96, 128}}));
  const Json json = display_json({"--edid", file});
  EXPECT_EQ(json["edid"],
            Json::parse(R"({"manufacturer": "TST", "product_code": 7, "name": "Test Panel", "pq": true,
                                          "peak_nits": 400, "full_frame_nits": 800, "black_nits": null})"));
  EXPECT_EQ(
      json["resolved"],
      Json::parse(R"({"peak_nits": 400, "full_frame_nits": 400, "black_nits": 0.1, "white_nits": 203})"));
  EXPECT_EQ(display_json({"--edid", file, "--set", "display.white_nits=100"})["headroom"], 4);
}

TEST(DisplayCommand, ReadsAnEdidFromAPipe) {
  const Path file = plug_in("DP-1", make_edid({.codes = {128}})) / "edid";
  const Finished finished = run(
      {"sh", "-c", R"(od -An -v -tx1 "$0" | "$1" display --edid -)", file, build_folder() / "bin/hdrlift"});
  EXPECT_PRED2(contains, finished.out, "peak        800 nits      edid");
}

TEST(DisplayCommand, ABadEdidFileIsAnErrorThatNamesIt) {
  const Path file = scratch_folder() / "edid.bin";
  EXPECT_PRED2(contains, failure({"display", "--json", "--edid", file}),
               "edid.bin: cannot read it: No such file");
  write_file(file, "");
  EXPECT_PRED2(contains, failure({"display", "--edid", file}), "edid.bin: it is empty");
  write_file(file, make_edid({}).substr(0, 64));
  EXPECT_PRED2(contains, failure({"display", "--edid", file}), "edid.bin: the EDID is cut short");
  EXPECT_PRED2(contains, failure({"display", "--edid", "/dev/zero"}), "too large");
}

TEST(DisplayCommand, ListsEachMonitorWithTheHdrOneFirst) {
  plug_in("DP-1", make_edid({.pq = false}));
  plug_in("HDMI-A-1", make_edid({.codes = {128, 96}}));
  const MockCompositor compositor({sdr_monitor(), mutter_monitor("HDMI-1")});
  const Json json = display_json();
  EXPECT_EQ(json["resolved"]["peak_nits"], 800);
  EXPECT_EQ(json["sources"]["peak_nits"], "edid");
  EXPECT_EQ(json["other_monitors"].at(0)["headroom"], 1);
  EXPECT_PRED2(contains, run_hdrlift({"display"}).out, "Test Panel on DP-1, in SDR mode");
  EXPECT_EQ(display_json({"--monitor", "DP-1"})["compositor"]["hdr"], false);
  EXPECT_PRED2(contains, failure({"display", "--monitor", "DP-7"}), "choose from HDMI-1, DP-1");
}

TEST(CalibrateCommand, SetsMergesAndResetsWithoutAWindow) {
  plug_in("DP-1", make_edid({.codes = {128, 96}}));
  EXPECT_EQ(run_hdrlift({"calibrate", "--peak", "2000", "--full-frame", "2000"}).status, 0);
  EXPECT_EQ(run_hdrlift({"calibrate", "--black", "0.05"}).status, 0);
  EXPECT_EQ(
      display_json()["resolved"],
      Json::parse(R"({"peak_nits": 2000, "full_frame_nits": 2000, "black_nits": 0.05, "white_nits": 203})"));
  const Path file = display_json()["calibration_file"].get<std::string>();
  EXPECT_EQ(file.parent_path(), config_folder() / "displays");
  EXPECT_PRED2(contains, *read_file(file, 1000), "version = 1\n");

  EXPECT_EQ(run_hdrlift({"calibrate", "--full-frame", "auto"}).status, 0);
  EXPECT_EQ(display_json()["sources"]["full_frame_nits"], "edid");
  EXPECT_EQ(run_hdrlift({"calibrate", "--reset"}).status, 0);
  EXPECT_EQ(display_json()["sources"]["peak_nits"], "edid");
  EXPECT_TRUE(std::filesystem::is_empty(file.parent_path()));
}

TEST(CalibrateCommand, BadLevelsLeaveTheStoredOnesAlone) {
  plug_in("DP-1", make_edid({}));
  run_hdrlift({"calibrate", "--peak", "700"});
  EXPECT_PRED2(contains, failure({"calibrate", "--peak", "20000"}), "out of range");
  EXPECT_PRED2(contains, failure({"calibrate", "--black", "nan"}), "--black");
  EXPECT_PRED2(contains, failure({"calibrate", "--full-frame", "900"}), "cannot be above the peak");
  EXPECT_PRED2(contains, failure({"calibrate", "--reset", "--peak", "500"}), "takes no levels");
  EXPECT_EQ(read_calibration(display_json()["calibration_file"].get<std::string>()), Levels{700});
}

TEST(CalibrateCommand, AsksWhichOfSeveralMonitorsIsMeant) {
  plug_in("DP-1", make_edid({.serial = 1}));
  plug_in("DP-2", make_edid({.serial = 2}));
  EXPECT_PRED2(contains, failure({"calibrate", "--peak", "700"}), "--monitor");
  run_hdrlift({"calibrate", "--peak", "700", "--monitor", "DP-2"});
  EXPECT_EQ(display_json({"--monitor", "DP-1"})["resolved"]["peak_nits"], 1000);
  EXPECT_EQ(display_json({"--monitor", "DP-2"})["resolved"]["peak_nits"], 700);
}

TEST(CalibrateCommand, SaysWhyNoWindowCanOpen) {
  plug_in("DP-1", make_edid({}));
  EXPECT_PRED2(contains, failure({"calibrate"}), "set the levels with --peak");
  const MockCompositor compositor({sdr_monitor()});
  EXPECT_PRED2(contains, failure({"calibrate"}), "Turn HDR on");
}

// ST 2084 puts 100 nits at 0.508078, 203 at 0.580689 and 1000 at 0.751827 of the 4095 codes.
TEST(CalibrationSession, StartsFromTheResolvedValuesAndStepsOneCode) {
  const Display display{.peak_nits = 1000, .full_frame_nits = 100};
  EXPECT_EQ(after({}, display).code(), 2081);
  EXPECT_EQ(after({Action::brighter}, display).code(), 2082);
  EXPECT_EQ(after({Action::next, Action::much_darker}, display).code(), 3079 - 16);
  EXPECT_PRED2(contains, after({Action::next}, display).text(), "Peak: 1000 nits (PQ code 3079)");
}

TEST(CalibrationSession, ShowsSignalCodesAndStoresNitsOnTheScreen) {
  const Session session =
      after({Action::brighter, Action::darker}, {.full_frame_nits = 100, .signal_scale = 2.03});
  EXPECT_EQ(session.code(), 2378);
  EXPECT_NEAR(*session.result().full_frame_nits, 100, 0.15);
}

TEST(CalibrationSession, GoesBackWithItsValuesKeptAndEndsOnlyOnTheLastScreen) {
  Session session =
      after({Action::back, Action::much_brighter, Action::next, Action::next, Action::back, Action::back});
  EXPECT_EQ(session.screen(), Screen::full_frame);
  EXPECT_EQ(session.code(), after({}).code() + 16);
  EXPECT_EQ(after({Action::next, Action::next}).status(), Session::Status::running);
  EXPECT_EQ(after({Action::next, Action::next, Action::next}).status(), Session::Status::finished);
  EXPECT_EQ(after({Action::next, Action::next, Action::cancel, Action::next}).status(),
            Session::Status::cancelled);
}

TEST(CalibrationSession, WhateverTheUserDoesCanBeStored) {
  for (const double scale : {0.3, 1.0, 40.0}) {
    for (int directions = 0; directions < 8; ++directions) {
      Session session = after({}, {.signal_scale = scale});
      for (int screen = 0; screen < 3; ++screen) {
        for (int step = 0; step < 300; ++step)
          session.apply(directions >> screen & 1 ? Action::much_brighter : Action::much_darker);
        session.apply(Action::next);
      }
      EXPECT_NO_THROW(write_calibration(scratch_folder() / "stored.toml", "", session.result()));
    }
  }
}

TEST(CalibrationPattern, TheWindowIsATenthOfAnyScreenAndTheTextStaysOutOfIt) {
  for (const Extent size : {Extent{1280, 800}, {1720, 720}, {600, 1024}, {333, 217}}) {
    const calibrate::Frame bare = draw_screen(after({Action::next, Action::toggle_text}), size);
    const auto share = [&](int code) {
      return static_cast<double>(std::ranges::count(bare.pixels, code)) / static_cast<double>(size.pixels());
    };
    EXPECT_NEAR(share(0), 0.9, 0.001);
    EXPECT_NEAR(share(4095), 0.05, 0.002);
    EXPECT_NEAR(share(3079), 0.05, 0.002);

    const calibrate::Frame captioned = draw_screen(after({Action::next}), size);
    EXPECT_NE(captioned.pixels, bare.pixels);
    for (size_t index = 0; index < size.pixels(); ++index)
      ASSERT_TRUE(bare.pixels[index] == 0 || bare.pixels[index] == captioned.pixels[index]);
  }
  EXPECT_EQ(draw_screen(after({}), {1, 1}).pixels.size(), 1);
}

}  // namespace
}  // namespace hdrlift::test
