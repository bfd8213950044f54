#include <gtest/gtest.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/base/error.hpp"
#include "core/control/client.hpp"
#include "core/control/socket.hpp"
#include "core/image/png.hpp"
#include "core/settings/locations.hpp"
#include "tests/control/scripted_game.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

class Control : public testing::Test {
 protected:
  void SetUp() override { setenv("HDRLIFT_GROUP", scratch_folder().c_str(), 1); }
};

Settings live_settings() {
  return running_games().at(0).status.settings.settings;
}

std::optional<std::string> next_message(const FileDescriptor& socket) {
  pollfd waiting{.fd = socket.get(), .events = POLLIN};
  EXPECT_EQ(poll(&waiting, 1, 20000), 1);
  return receive_message(socket, 1 << 20);
}

/// Runs `function` in a child process of another user, and says whether it returned true.
bool holds_for_another_user(const std::function<bool()>& function) {
  const pid_t child = fork();
  if (child == 0) _exit(setresuid(12345, 12345, 12345) == 0 && function() ? 0 : 1);
  int status = -1;
  waitpid(child, &status, 0);
  return status == 0;
}

TEST_F(Control, StatusDescribesEachWindowInWordsAndAsJson) {
  setenv("SteamAppId", "620", 1);
  write_file(config_folder() / "games/620.toml", "output.dither = false\nmistake = 1\n");
  const ScriptedGame game("Portal 2.exe");
  const std::string words = run_hdrlift({"status"}).out;
  for (const char* part :
       {"Portal 2.exe (pid ", "HDR, expanded", "B8G8R8A8_SRGB -> HDR10", "800 nits (compositor)", "0.25 ms",
        "games/620.toml\n", "output.dither = false", "620.toml:2: unknown key",
        "light     read from rgba16f-2x1-1, upside down; it explains 97% of the frame\n",
        "reached   a peak of 203 nits and a mean of 48; nothing in this picture is brighter than white\n",
        "images    1 passed over: it explains too little. --images lists all\n"}) {
    EXPECT_PRED2(contains, words, part);
  }
  EXPECT_PRED2(contains, run_hdrlift({"status", "--images"}).out,
               "image     rgba16f-2x1-2, 41%: it explains too little\n");
  const char* reader =
      "import json, sys; g, = json.loads(sys.argv[1])['games']; w, = g['windows'];"
      "print(g['pid'], g['steam_app_id'], w['mode'], w['display']['peak_nits'], w['cpu_us'], "
      "w['reached']['mean_nits'],"
      "      g['settings']['output.dither'], g['settings']['display.peak_nits'])";
  EXPECT_EQ(run({"/usr/bin/python3", "-c", reader, run_hdrlift({"status", "--json"}).out}).out,
            strf("{} 620 expand 800.0 None 48.0 False None\n", getpid()));
}

TEST_F(Control, GamesOfAnotherGroupAreNotFound) {
  const ScriptedGame game("quake");
  EXPECT_EQ(running_games().size(), 1);
  setenv("HDRLIFT_GROUP", (scratch_folder() / "other").c_str(), 1);
  EXPECT_TRUE(running_games().empty());
  EXPECT_PRED2(contains, run_hdrlift({"toggle"}).err, "no game is running");
}

TEST_F(Control, AnotherUserNeitherListsTheGameNorGetsAnAnswer) {
  if (geteuid() != 0) GTEST_SKIP() << "only root can become another user";
  const ScriptedGame game("quake");
  const std::string name = listening_names().at(0);
  EXPECT_TRUE(holds_for_another_user([&] {
    const FileDescriptor socket = connect_to(name);
    return socket && !next_message(socket) && running_games().empty();
  }));
  EXPECT_EQ(running_games().size(), 1);
}

TEST_F(Control, SilentDamagedAndDepartedClientsDoNotHoldUpTheGame) {
  const ScriptedGame game("quake");
  const std::string name = listening_names().at(0);
  std::vector<FileDescriptor> silent;
  while (silent.size() < 100) {
    if (FileDescriptor socket = connect_to(name)) silent.push_back(std::move(socket));
  }
  while (running_games().empty()) usleep(1000);  // Until the queue of connections has room again.
  send_message(connect_to(name), {encode_request({Request::Action::capture})});

  const FileDescriptor socket = connect_to(name);
  for (const char* message : {"{", R"({"version":2})", R"({"version":1,"request":{"action":"fly"}})"}) {
    send_message(socket, {message});
    EXPECT_THROW(decode_status(next_message(socket).value()), Error);
  }
  send(socket.get(), "hello", 5, 0);
  EXPECT_PRED2(contains, next_message(socket).value(), "not a message");
  EXPECT_EQ(running_games().at(0).problem, "");
}

TEST_F(Control, SetAppliesAllOrNothingAndUnsetUndoesIt) {
  const ScriptedGame game("quake");
  EXPECT_PRED2(contains, run_hdrlift({"set", "output.view=nits", "display.peak_nit=5"}).err, "did you mean");
  EXPECT_EQ(live_settings(), Settings());
  EXPECT_EQ(run_hdrlift({"set", "output.view=NITS", "display.peak_nits=500"}).status, 0);
  EXPECT_EQ(live_settings().output.view, View::nits);
  EXPECT_EQ(live_settings().display.peak_nits, 500);
  EXPECT_EQ(run_hdrlift({"unset"}).status, 0);
  EXPECT_EQ(live_settings(), Settings());
}

TEST_F(Control, SaveWritesTheGamesFileAndLaterEditsToItCount) {
  const Path file = config_folder() / "games/QUAKE.toml";
  write_file(file, "[display]\npeak_nits = 600 # mine\n");
  const ScriptedGame game("quake");
  EXPECT_EQ(run_hdrlift({"set", "--save", "display.peak_nits=700"}).err, "");
  EXPECT_EQ(read_file(file, 100), "[display]\npeak_nits = 700 # mine\n");
  write_file(file, "[display]\npeak_nits = 750\n");
  EXPECT_EQ(live_settings().display.peak_nits, 750);
}

TEST_F(Control, SaveWarnsWhenAVariableWillOutrankTheFile) {
  setenv("HDRLIFT_SET", "display.peak_nits=400", 1);
  const ScriptedGame game("quake");
  EXPECT_PRED2(contains, run_hdrlift({"set", "--save", "display.peak_nits=700"}).err, "HDRLIFT_SET");
  EXPECT_EQ(live_settings().display.peak_nits, 700);
}

TEST_F(Control, SaveByNameNeedsNoRunningGame) {
  EXPECT_EQ(run_hdrlift({"set", "--save", "--game", "../620", "enabled=false"}).status, 0);
  EXPECT_EQ(read_file(config_folder() / "games/620.toml", 100), "version = 1\nenabled = false\n");
}

TEST_F(Control, TwoTogglesLeaveNoTrace) {
  write_file(config_folder() / "config.toml", "output.view = 'clip'");
  const ScriptedGame game("quake");
  const LoadedSettings before = running_games().at(0).status.settings;
  run_hdrlift({"toggle"});
  run_hdrlift({"toggle", "output.view=split"});
  EXPECT_FALSE(live_settings().enabled);
  EXPECT_PRED2(contains, run_hdrlift({"status"}).out, "switched off");
  EXPECT_EQ(live_settings().output.view, View::split);
  run_hdrlift({"toggle"});
  run_hdrlift({"toggle", "output.view=split"});
  EXPECT_EQ(live_settings(), before.settings);
  EXPECT_EQ(running_games().at(0).status.settings.origins, before.origins);
}

TEST_F(Control, ToggleSaysWhatToTypeWhenItHasNothingToSwitch) {
  const ScriptedGame game("quake");
  EXPECT_PRED2(contains, run_hdrlift({"toggle", "split"}).err, "did you mean output.view=split?");
  EXPECT_PRED2(contains, run_hdrlift({"toggle", "output.view=picture"}).err, "name the value to switch to");
  EXPECT_TRUE(running_games().at(0).status.settings.origins.empty());
}

TEST_F(Control, ConfigShowAsksARunningGameWhichKnowsItsAppId) {
  setenv("SteamAppId", "620", 1);
  write_file(config_folder() / "games/620.toml", "output.dither = false");
  const ScriptedGame game("Portal 2.exe");
  unsetenv("SteamAppId");
  run_hdrlift({"set", "output.view=nits"});
  const std::string shown = run_hdrlift({"config", "show", "--game", R"(C:\Games\portal 2.exe)"}).out;
  EXPECT_PRED2(contains, shown, "games/620.toml:1\n");
  EXPECT_PRED2(contains, shown, "output.view = \"nits\"");
}

TEST_F(Control, AGameIsPreferredToItsLauncherAndTwoGamesNeedAChoice) {
  const ScriptedGame launcher("Launcher.exe");
  const ScriptedGame first("quake");
  EXPECT_PRED2(contains, run_hdrlift({"toggle"}).out, "quake");
  const ScriptedGame second("Doom.exe");
  EXPECT_PRED2(contains, run_hdrlift({"toggle"}).err, "several games");
  EXPECT_PRED2(contains, run_hdrlift({"toggle", "--game", "doom"}).out, "Doom.exe");
}

TEST_F(Control, CaptureWritesPqAndTheGamesOwnSdrPicture) {
  const ScriptedGame game("quake");
  const std::vector<std::string> files = split(run_hdrlift({"capture"}).out, '\n');
  ASSERT_EQ(files.size(), 3);
  const Png hdr = read_png(files[0]);
  EXPECT_EQ(hdr.cicp.value().transfer, 16);
  EXPECT_NEAR(hdr.signal.at(0, 0).g, 0.751827, 1e-4);  // ST 2084 for 1000 and 100 nits.
  EXPECT_NEAR(hdr.signal.at(1, 0).g, 0.508078, 1e-4);
  EXPECT_NEAR(read_png(files[1]).signal.at(1, 0).g, 128 / 255.0, 1e-4);
  EXPECT_NE(split(run_hdrlift({"capture"}).out, '\n')[0], files[0]);

  const std::string stem = scratch_folder() / "shot";
  EXPECT_EQ(run_hdrlift({"capture", stem + ".exr"}).out, stem + ".exr\n" + stem + "-sdr.png\n");
  EXPECT_TRUE(read_file(stem + ".exr", 1 << 20).value().starts_with("v/1\x01"));
}

TEST_F(Control, CommandsThatStartTogetherLoseNothing) {
  const ScriptedGame game("quake");
  const char* script = R"(for i in 1 2 3 4; do "$0" capture "$HOME/shots" & done
    for key in peak full_frame white; do "$0" set --save display.${key}_nits=300 & done; wait)";
  EXPECT_EQ(run({"sh", "-c", script, build_folder() / "bin/hdrlift"}).err, "");
  EXPECT_EQ(files_in(scratch_folder() / "shots", ".png").size(), 8);
  EXPECT_EQ(SettingsLoader(identify_game("quake", {})).load().settings.display,
            (DisplaySettings{.peak_nits = 300, .full_frame_nits = 300, .white_nits = 300}));
}

TEST_F(Control, CaptureGivesTheGamesReasonForRefusing) {
  const ScriptedGame game("quake", "the window is untouched");
  EXPECT_PRED2(contains, run_hdrlift({"capture", "shot.xyz"}).err, "does not end in .png");
  const Finished result = run_hdrlift({"capture"});
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(result.err, "hdrlift: the window is untouched\n");
}

}  // namespace
}  // namespace hdrlift::test
