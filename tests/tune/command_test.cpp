#include <gtest/gtest.h>
#include <sys/stat.h>

#include <fstream>
#include <thread>

#include "core/control/client.hpp"
#include "core/image/png.hpp"
#include "tests/control/scripted_game.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/tune/server.hpp"
#include "tools/images/jpeg.hpp"
#include "tools/tune/listener.hpp"
#include "tools/tune/site.hpp"
#include "tools/tune/words.hpp"

namespace hdrlift::test {
namespace {

struct PageFrame {
  nlohmann::json measures;
  Image picture;
};

PageFrame frame_of(const TuneServer& server, const std::string& id) {
  const Reply reply = server.post("api/frame", nlohmann::json{{"subject", id}}.dump());
  if (reply.status != 200) throw Error("{}", reply.body);
  const size_t start = reply.body.find('\n') + 1;
  const nlohmann::json measures = nlohmann::json::parse(reply.body.substr(0, start));
  return {measures, decode_jpeg(reply.body.substr(start, measures["pictureBytes"]), {}).signal};
}

nlohmann::json result_of(const TuneServer& server, const std::string& action) {
  while (true) {
    const nlohmann::json state = server.order("state", nlohmann::json::object())[action];
    if (state["running"] == false) return state["result"];
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
}

TEST(Tune, OpensThePrintedAddressAndEndsWhenThePageSaysSo) {
  const Path opened = scratch_folder() / "opened";
  ASSERT_EQ(mkfifo(opened.c_str(), 0600), 0);
  write_file(scratch_folder() / "xdg-open", "#!/bin/sh\necho \"$@\" >\"$HOME/opened\"\n");
  std::filesystem::permissions(scratch_folder() / "xdg-open", std::filesystem::perms::owner_all);
  setenv("PATH", scratch_folder().c_str(), 1);
  TuneServer server(std::vector<std::string>{});
  std::string address;
  std::getline(std::ifstream(opened), address);
  EXPECT_EQ(address, server.address);
  EXPECT_EQ(server.post("api/quit", "{}").status, 200);
  EXPECT_EQ(server.wait(), 0);
}

TEST(Tune, TakesAPortAndNamesWhatIsWrongWithOne) {
  const std::string host = TuneServer().host;
  const std::string port = split(host, ':').at(1);
  const TuneServer server({"--no-open", "--port", port});
  EXPECT_EQ(server.host, host);
  EXPECT_PRED2(contains, run_hdrlift({"tune", "--no-open", "--port", port}).err,
               "choose another with --port");
  EXPECT_PRED2(contains, run_hdrlift({"tune", "--no-open", "--port", "70000"}).err, "from 0 to 65535");
}

TEST(Tune, CanEndByItselfWhenNoPageAsks) {
  const tune::Guard guard;
  tune::Site site(guard, "", [] {});
  const auto start = std::chrono::steady_clock::now();
  tune::Listener(0, false).run(site, std::chrono::milliseconds(50));
  EXPECT_GE(std::chrono::steady_clock::now() - start, std::chrono::milliseconds(50));
}

TEST(Tune, MeasuresTheGamesFrame) {
  const ScriptedGame game("quake");
  const TuneServer server;
  const auto [measures, picture] = frame_of(server, server.id_of("quake"));
  EXPECT_NEAR(measures["brightest"], 1000, 1);
  EXPECT_EQ(measures["shareAboveWhite"], 0.5);
  EXPECT_EQ(picture.size, (Extent{2, 1}));
  EXPECT_GT(picture.at(0, 0).g, 0.95);
}

TEST(Tune, AGameSendsNoMorePixelsThanAreAskedFor) {
  const ScriptedGame game("quake");
  EXPECT_EQ(capture_from(running_games().at(0), 1).after.size, (Extent{1, 1}));
  Capture capture{.before = Image({5, 3}), .after = Image({5, 3}), .peak_nits = 700};
  capture.after.at(4, 2) = grey(9);
  const Capture thin = thinned(capture, 4);
  ASSERT_EQ(thin.after.size, (Extent{3, 2}));
  EXPECT_EQ(thin.after.at(2, 1).r, 9);
  EXPECT_EQ(thin.peak_nits, 700);
}

TEST(Tune, OnlyAWholeCaptureCarriesTheScene) {
  Capture capture{.before = Image({1, 1}), .after = Image({1, 1})};
  capture.scene = Image({3, 2}, grey(40));
  std::string message = encode_capture_line(capture);
  for (const Image* image : {&capture.before, &capture.after, &capture.scene}) message += pixel_bytes(*image);
  EXPECT_EQ(decode_capture(message).scene.at(2, 1).g, 40);
  EXPECT_EQ(thinned(capture, 4).scene.size, Extent());
}

TEST(Tune, TunesOnAScreenshotWhenNoGameRuns) {
  const TuneServer server;
  EXPECT_THROW(frame_of(server, "all"), Error);
  ASSERT_EQ(server.post("api/screenshot", encode_png(Bitmap({4100, 16}, {255, 255, 255, 255}))).status, 200);
  const Reply refused = server.post("api/screenshot", "no picture");
  EXPECT_EQ(refused.status, 400);
  EXPECT_PRED2(contains, refused.body, "cannot use that file: not a");

  server.order("set",
               {{"subject", "all"}, {"values", {{"expand.method", "none"}, {"display.white_nits", "300"}}}});
  const auto [measures, picture] = frame_of(server, "all");
  EXPECT_NEAR(measures["brightest"], 300, 1);
  EXPECT_LE(picture.size.width, 1024U);
}

TEST(Tune, StartsTheDoctorAndCalibrationWithNoWordsFromTheRequest) {
  const TuneServer server;
  server.order("doctor", {{"words", {"--help"}}});
  const std::string report = result_of(server, "doctor")["output"];
  EXPECT_GT(nlohmann::json::parse(report)["checks"].size(), 0U);

  server.order("calibrate", {{"monitor", "--help"}, {"peak", "500"}});
  const Finished typed = run_hdrlift({"calibrate"});
  EXPECT_NE(typed.status, 0) << "there is no desktop to open a window on";
  EXPECT_EQ(result_of(server, "calibration")["errors"], typed.err);
}

TEST(Tune, GivesTheFixWhenHdrIsOff) {
  const WindowStatus window{.mode = "untouched", .reason = "this monitor is in SDR mode. Turn on HDR."};
  const tune::Verdict verdict = verdict_on(tune::Subject(RunningGame{.status = {.windows = {window}}}));
  EXPECT_EQ(verdict.headline, "HDR is off");
  EXPECT_EQ(verdict.detail, "This monitor is in SDR mode.");
  EXPECT_EQ(verdict.fix, "Turn on HDR.");
}

}  // namespace
}  // namespace hdrlift::test
