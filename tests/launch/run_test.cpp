#include <gtest/gtest.h>

#include <csignal>

#include "core/base/text.hpp"
#include "core/control/layer_order.hpp"
#include "tests/launch/stand_ins.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

/// `hdrlift run` with a gamescope that treats its child as the real one does: it changes the variables, and
/// ends with status 0 when the child has ended. scripts/compatibility runs the real one.
class RunInGamescope : public testing::Test {
 protected:
  void SetUp() override {
    setenv("PATH", (scratch_folder() / "bin:/usr/bin:/bin").c_str(), 1);
    make_script("bin/gamescope", R"(#!/bin/sh
      echo "$* preload=$LD_PRELOAD" >"$HOME/started"
      until [ "$1" = -- ]; do shift; done; shift
      DISPLAY=:inner GAMESCOPE_WAYLAND_DISPLAY=unused ENABLE_GAMESCOPE_WSI=1 env -u WAYLAND_DISPLAY "$@"
      touch "$HOME/ended")");
  }

  static Finished play(const std::string& script) {
    return run_hdrlift({"run", "--gamescope", "--", "sh", "-c", script});
  }

  static bool gamescope_ends() {
    return run({"timeout", "60", "sh", "-c",
                R"(until [ -e "$HOME/ended" ]; do sleep 0.05; done; rm "$HOME/ended")"})
               .status == 0;
  }
};

TEST_F(RunInGamescope, TheGameGetsGamescopesVariablesAndKeepsSteamsOverlay) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  GTEST_SKIP() << "a sanitizer must be the first library";
#endif
  install_gamescope_layer();
  setenv("LD_PRELOAD", "libm.so.6", 1);
  setenv("WAYLAND_DISPLAY", "gone", 1);
  EXPECT_EQ(play("echo $DISPLAY $WAYLAND_DISPLAY $LD_PRELOAD $HDRLIFT $HDRLIFT_ROUTE $HDRLIFT_KEEPER "
                 "$VK_INSTANCE_LAYERS")
                .out,
            ":inner libm.so.6 1 gamescope VK_LAYER_FROG_gamescope_wsi_x86_64\n");
  EXPECT_TRUE(gamescope_ends());
  EXPECT_TRUE(read_file(scratch_folder() / "started", 4096).value().ends_with(" preload=\n"));
}

TEST_F(RunInGamescope, StatusAndSignalsAreTheGamesOwn) {
  EXPECT_EQ(play("exit 42").status, 42);
  EXPECT_TRUE(gamescope_ends());
  EXPECT_EQ(play("kill -KILL $$").status, 128 + SIGKILL);
  EXPECT_TRUE(gamescope_ends());
  const Finished pids = run({"sh", "-c", R"(echo $$; exec "$0" run --gamescope -- sh -c 'echo $$')",
                             build_folder() / "bin/hdrlift"});
  EXPECT_EQ(split(pids.out, '\n').at(0), split(pids.out, '\n').at(1));
  EXPECT_TRUE(gamescope_ends());
}

TEST_F(RunInGamescope, GamescopeIsNoChildOfTheGameForSteamsReaperToWaitFor) {
  const char* reaper = "import os\ntry: os.waitpid(-1, os.WNOHANG)\nexcept ChildProcessError: print('none')";
  EXPECT_EQ(run_hdrlift({"run", "--gamescope", "/usr/bin/python3", "-c", reaper}).out, "none\n");
  EXPECT_TRUE(gamescope_ends());
}

TEST_F(RunInGamescope, GamescopeStaysForWhatAStartScriptLeavesRunning) {
  play(R"((while kill -0 $$; do sleep 0.05; done; sleep 0.3; ls "$HOME" >"$HOME/seen") &)");
  ASSERT_TRUE(gamescope_ends());
  EXPECT_PRED2(contains, read_file(scratch_folder() / "seen", 4096).value_or(""), "started");
  EXPECT_FALSE(contains(read_file(scratch_folder() / "seen", 4096).value_or(""), "ended"));
}

TEST_F(RunInGamescope, AGamescopeThatFailsDoesNotCostTheGame) {
  make_script("bin/gamescope", "#!/bin/sh\nexit 1\n");
  const Finished result = play("echo $HDRLIFT_ROUTE; exit 3");
  EXPECT_EQ(result.out, "untouched\n");
  EXPECT_EQ(result.status, 3);
  EXPECT_PRED2(contains, result.err, "because gamescope failed");
}

TEST_F(RunInGamescope, DryRunFollowsTheGamesFileAndStartsNothing) {
  const Path game = make_script(
      "start.sh", strf("#!/bin/sh\ntouch \"$HOME/started\"\nexec '{}'\n", make_sdl_game("quake").string()));
  write_file(config_folder() / "games/quake.toml",
             "[launch]\ngamescope = 'always'\ngamescope_options = '--adaptive-sync'\nzink = true\n");
  const Finished result = run_hdrlift({"run", "--dry-run", "--", game, "two words"});
  for (const char* part : {"route      gamescope\nreason     ", "--hdr-enabled -f --adaptive-sync -- ",
                           "start.sh 'two words'\n", " HDRLIFT=1\n", " GALLIUM_DRIVER=zink\n"}) {
    EXPECT_PRED2(contains, result.out, part);
  }
  EXPECT_PRED2(contains, run_hdrlift({"run", "--dry-run", "--no-gamescope", game}).out,
               "route      untouched");
  EXPECT_PRED2(contains, run_hdrlift({"run", "--dry-run", "--wayland", game}).out, "route      wayland");
  EXPECT_PRED2(contains, run_hdrlift({"run", "--wayland", "--gamescope", game}).err, "contradict");
  EXPECT_FALSE(exists(scratch_folder() / "started"));
}

/// With the system's loader, and Mesa's small layer in the place of gamescope's, in the folder that is
/// searched first.
class LayerOrder : public testing::Test {
 protected:
  void SetUp() override {
    install_gamescope_layer("libVkLayer_MESA_device_select.so");
    setenv("XDG_DATA_DIRS", (build_folder() / "share:/usr/share").c_str(), 1);
    setenv("ENABLE_GAMESCOPE_WSI", "1", 1);
    setenv("NODEVICE_SELECT", "1", 1);
  }
};

TEST_F(LayerOrder, HdrliftAloneComesAboveGamescopesLayer) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  GTEST_SKIP() << "vulkaninfo cannot load a layer that is built with a sanitizer";
#endif
  const std::string log = run({"env", "HDRLIFT=1", "VK_LOADER_DEBUG=layer", "vulkaninfo", "--summary"}).err;
  const std::string chain = log.substr(std::min(log.size(), log.find("vkCreateInstance layer callstack")));
  const std::string layers = chain.substr(0, chain.find("<Drivers>"));
  ASSERT_PRED2(contains, layers, "VK_LAYER_FROG") << log;
  EXPECT_LT(layers.find("VK_LAYER_HDRLIFT"), layers.find("VK_LAYER_FROG")) << layers;
}

TEST_F(LayerOrder, KeepsTheUsersLayersAndLeavesALayerThatIsOff) {
  setenv("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation", 1);
  EXPECT_EQ(variables_that_put_gamescope_last().at("VK_INSTANCE_LAYERS"),
            "VK_LAYER_KHRONOS_validation:VK_LAYER_FROG_gamescope_wsi_x86_64");
  setenv("DISABLE_GAMESCOPE_WSI", "1", 1);
  EXPECT_TRUE(variables_that_put_gamescope_last().empty());
}

TEST(SteamsContainer, TheSystemsSettingsAreReadFromWhereItShowsThem) {
  const char* container = R"(mount -t tmpfs none /run && mkdir -p /run/host/etc/xdg/hdrlift &&
    echo display.white_nits=150 >/run/host/etc/xdg/hdrlift/config.toml && exec "$0" config show)";
  unsetenv("XDG_CONFIG_DIRS");
  if (run({"unshare", "--map-root-user", "--mount", "true"}).status != 0)
    GTEST_SKIP() << "namespaces are not allowed here";
  EXPECT_PRED2(
      contains,
      run({"unshare", "--map-root-user", "--mount", "sh", "-c", container, build_folder() / "bin/hdrlift"})
          .out,
      "# /run/host/etc/xdg/hdrlift/config.toml:1");
}

}  // namespace
}  // namespace hdrlift::test
