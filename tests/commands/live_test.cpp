#include <gtest/gtest.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <csignal>

#include "core/base/text.hpp"
#include "core/color/transfer.hpp"
#include "core/control/client.hpp"
#include "core/image/png.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/launch/script.hpp"

namespace hdrlift::test {
namespace {

/// A shell command that runs for as long as this does.
class Background {
 public:
  Background(const std::string& command, int stop_signal) : stop_signal_(stop_signal), pid_(fork()) {
    if (pid_ != 0) return;
    prctl(PR_SET_PDEATHSIG, stop_signal);
    execlp("sh", "sh", "-c", ("exec " + command).c_str(), nullptr);
    _exit(127);
  }
  Background(const Background&) = delete;
  ~Background() {
    if (pid_ < 0) return;
    kill(pid_, stop_signal_);
    waitpid(pid_, nullptr, 0);
  }

  pid_t pid() const { return pid_; }

 private:
  int stop_signal_;
  pid_t pid_;
};

bool eventually(const std::function<bool()>& condition) {
  for (int attempt = 0; attempt < 1200; ++attempt) {
    if (condition()) return true;
    usleep(50'000);
  }
  return false;
}

/// An unmodified vkcube with the layer of this build, on an X server of its own, with HDR simulated.
class LiveGame : public testing::Test {
 protected:
  /// vkcube clears its window to this signal.
  static constexpr double kBackground = 0.2;

  void SetUp() override {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    GTEST_SKIP() << "vkcube cannot load a layer that is built with a sanitizer";
#endif
    setenv("HDRLIFT_GROUP", scratch_folder().c_str(), 1);
    server_.emplace(R"(Xvfb -displayfd 3 -nolisten tcp -screen 0 128x128x24 3>"$HOME/display")", SIGTERM);
    const auto number = [] { return read_file(scratch_folder() / "display", 16).value_or(""); };
    ASSERT_TRUE(eventually([&] { return number().ends_with('\n'); }));
    setenv("DISPLAY", strf(":{}", trim(number())).c_str(), 1);
  }

  /// `vkcube` is the words that start it.
  bool start(const std::string& vkcube) {
    game_.emplace(
        strf("'{}' run --set output.simulate=true --set expand.method=none -- {} --width 64 --height 64",
             (build_folder() / "bin/hdrlift").string(), vkcube),
        SIGKILL);
    return eventually([] {
      const std::vector<RunningGame> games = running_games();
      return games.size() == 1 && !games[0].status.windows.empty() && games[0].status.windows[0].frames > 0;
    });
  }

  /// The white level that a corner of a captured frame shows.
  static double captured_white_nits() {
    const Path file = scratch_folder() / "shot.png";
    EXPECT_EQ(run_hdrlift({"capture", file}).err, "");
    EXPECT_NEAR(read_png(scratch_folder() / "shot-sdr.png").signal.at(0, 0).g, kBackground, 1e-4);
    return pq_decode(read_png(file).signal.at(0, 0).g) / std::pow(kBackground, 2.2);
  }

  std::optional<Background> server_;
  std::optional<Background> game_;
};

TEST_F(LiveGame, FollowsAFileThatIsMadeSavedAndHalfTyped) {
  ASSERT_TRUE(start("vkcube"));
  EXPECT_EQ(running_games()[0].pid, game_->pid());
  const auto loaded = [] { return running_games().at(0).status.settings; };
  const Path file = config_folder() / "games/VKCUBE.toml";
  for (const int nits : {100, 300}) {
    write_file(file, strf("[display]\nwhite_nits = {}\n", nits));
    ASSERT_TRUE(eventually([&] { return loaded().settings.display.white_nits == nits; }));
    EXPECT_NEAR(captured_white_nits(), nits, 1);
  }
  write_file(file, "[display]\nwhite_nits = \n");
  ASSERT_TRUE(eventually([&] { return !loaded().problems.empty(); }));
  EXPECT_NEAR(captured_white_nits(), 300, 1);
}

TEST_F(LiveGame, ToggleShowsTheSdrPictureAndBringsTheHdrOneBack) {
  ASSERT_TRUE(start("vkcube"));
  // BT.2446 method A moves the mid-tones, so it shows in the background.
  ASSERT_EQ(run_hdrlift({"set", "expand.method=bt2446a"}).status, 0);
  const double expanded = captured_white_nits();
  EXPECT_GT(std::abs(expanded - 203), 10);
  run_hdrlift({"toggle"});
  EXPECT_NEAR(captured_white_nits(), 203, 1);
  run_hdrlift({"toggle"});
  EXPECT_NEAR(captured_white_nits(), expanded, 1);
}

TEST_F(LiveGame, SetWarnsWhileTheWindowIsLeftAlone) {
  ASSERT_TRUE(start("vkcube"));
  EXPECT_EQ(run_hdrlift({"set", "expand.strength=0.5"}).err, "");
  EXPECT_PRED2(contains, run_hdrlift({"set", "launch.zink=true"}).err, "from the game's next start");
  game_.reset();
  ASSERT_TRUE(eventually([] { return running_games().empty(); }));

  game_.emplace(strf("'{}' run vkcube --width 64 --height 64", (build_folder() / "bin/hdrlift").string()),
                SIGKILL);
  ASSERT_TRUE(eventually([] { return contains(run_hdrlift({"status"}).out, "untouched"); }));
  const Finished result = run_hdrlift({"set", "expand.strength=0.5"});
  EXPECT_EQ(result.status, 0);
  EXPECT_PRED2(contains, result.err, "no effect while the window is left alone: this window is on X11");
}

TEST_F(LiveGame, StatusAndDoctorExplainAGameThatDrawsWithOpenGl) {
  // It loads OpenGL's driver and no Vulkan, which is all that shows of such a game from outside.
  game_.emplace(strf("'{}' run -- env LD_PRELOAD=libGLX_mesa.so.0 sleep 600",
                     (build_folder() / "bin/hdrlift").string()),
                SIGKILL);
  const std::string title = strf("sleep (pid {})", game_->pid());
  ASSERT_TRUE(eventually([&] { return contains(run_hdrlift({"status"}).out, title); }));
  EXPECT_PRED2(contains, run_hdrlift({"status"}).out, "hdrlift run --zink");
  EXPECT_PRED2(contains, run_hdrlift({"status", "--json"}).out, "\"opengl_games\"");
  EXPECT_PRED2(contains, run_hdrlift({"status", "--game", "other"}).out, "No game of that name");
  EXPECT_PRED2(contains, run_hdrlift({"doctor"}).out, title + " is in SDR: it draws with OpenGL");
}

TEST_F(LiveGame, FromAnotherSandboxItIsKnownByItsOwnProcessId) {
  const Words sandbox{"unshare", "--map-root-user", "--pid", "--fork", build_folder() / "bin/hdrlift"};
  const auto inside = [&](const Words& more) {
    Words words = sandbox;
    words.insert(words.end(), more.begin(), more.end());
    return run(words);
  };
  if (inside({"--version"}).status != 0) GTEST_SKIP() << "namespaces are not allowed here";
  ASSERT_TRUE(start("vkcube"));
  EXPECT_PRED2(contains, inside({"status", "--game", std::to_string(game_->pid())}).out,
               strf("vkcube (pid {} in its own sandbox)", game_->pid()));
}

TEST_F(LiveGame, UnderProtonItIsKnownByItsAppIdAndItsWindowsName) {
  setenv("SteamAppId", "620", 1);
  ASSERT_TRUE(start(R"(bash -c 'exec -a "$0" vkcube "$@"' 'Z:\My Games\Big Game.exe')"));
  EXPECT_PRED2(contains, run_hdrlift({"status"}).out, "Big Game.exe (pid ");
  EXPECT_EQ(run_hdrlift({"set", "--save", "--game", "big game", "display.white_nits=150"}).err, "");
  EXPECT_EQ(read_file(config_folder() / "games/620.toml", 100),
            "version = 1\n\n[display]\nwhite_nits = 150\n");
  EXPECT_NEAR(captured_white_nits(), 150, 1);
}

TEST_F(LiveGame, IsReachedInNamespacesOfItsOwnAsInSteamsContainer) {
  const std::string container = "unshare --map-root-user --mount --pid --fork --kill-child --mount-proc";
  if (run({"sh", "-c", container + " true"}).status != 0) GTEST_SKIP() << "namespaces are not allowed here";
  // The game shares neither its home nor its XDG_RUNTIME_DIR with the command.
  ASSERT_TRUE(start(container + R"( sh -c 'mount -t tmpfs none "$HOME" && exec vkcube "$@"' sh)"));
  const RunningGame game = running_games()[0];
  EXPECT_EQ(read_file(strf("/proc/{}/comm", game.pid), 100), "vkcube\n");
  const Finished saved = run_hdrlift({"set", "--save", "display.white_nits=150"});
  EXPECT_EQ(saved.err, "");
  EXPECT_PRED2(contains, saved.out, "vkcube.toml, inside the game's sandbox");
  EXPECT_EQ(running_games()[0].status.settings.origins.at("display.white_nits"),
            strf("{}/games/vkcube.toml:4", config_folder().string()));
  EXPECT_NEAR(captured_white_nits(), 150, 1);
}

}  // namespace
}  // namespace hdrlift::test
