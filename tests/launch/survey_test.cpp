#include "tools/launch/survey.hpp"

#include <gtest/gtest.h>
#include <sys/stat.h>

#include "core/base/text.hpp"
#include "tests/launch/stand_ins.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/launch/launch.hpp"

namespace hdrlift::test {
namespace {

using GameKind = GameTraits::Kind;

class Surveying : public testing::Test {
 protected:
  void SetUp() override {
    for (const char* name : {"SDL_VIDEODRIVER", "SDL_VIDEO_DRIVER", "LD_LIBRARY_PATH", "WINEPREFIX"})
      unsetenv(name);
    setenv("DISPLAY", ":unused", 1);
    setenv("WAYLAND_DISPLAY", "unused", 1);
  }

  static bool manages_wayland(const Words& command) {
    return survey_command(command).traits.wayland != GameTraits::Wayland::not_known;
  }

  static std::string evidence(const Words& command) { return survey_command(command).traits.evidence; }

  /// SDL_VIDEODRIVER under --wayland.
  static std::string sdl_driver(const Words& command) {
    return wayland_variables(survey_command(command).traits)["SDL_VIDEODRIVER"].value_or("");
  }

  /// As Wine 10 installs itself, but with a loader of any name.
  static Path make_wine(const Path& prefix, bool has_driver) {
    if (has_driver) write_file(scratch_folder() / prefix / "lib/wine/x86_64-unix/winewayland.so", "");
    write_file(scratch_folder() / prefix / "lib/wine/x86_64-windows/explorer.exe",
               std::string("x\0001\0001\0,\0w\0a\0y\0l\0a\0n\0d\0", 22));
    return make_program(prefix / "bin/runner", "__wine_main ntdll.so");
  }

  static Path make_proton(const Path& folder, bool has_driver) {
    if (has_driver) write_file(scratch_folder() / folder / "files/lib/wine/x86_64-unix/winewayland.so", "");
    return make_script(folder / "proton",
                       strf("#!/usr/bin/env python3\n# {}\n", has_driver ? "PROTON_ENABLE_WAYLAND" : ""));
  }
};

TEST_F(Surveying, TheSystemsRealSdlHasWayland) {
  const Path game = make_sdl_game("game");
  EXPECT_TRUE(manages_wayland({game}));
  EXPECT_EQ(sdl_driver({game}), "wayland,x11");
}

TEST_F(Surveying, AnSdlOlderThan2022NeverGetsAListOfDrivers) {
  make_sdl("old/lib", kOldSdl);
  const Path game = make_sdl_game("old/game", "-Wl,-rpath,$ORIGIN/lib");
  EXPECT_FALSE(manages_wayland({game}));
  EXPECT_PRED2(contains, evidence({game}), "old/lib/libSDL2-2.0.so.0) is older than 2.0.22");
  EXPECT_EQ(sdl_driver({game}), "wayland");
  EXPECT_EQ(sdl_driver({make_program("static/game", kOldSdl)}), "wayland");
  EXPECT_EQ(sdl_driver({make_program("x11/game", "SDL X11 video driver SDL_QUIT_ON_LAST_WINDOW_CLOSE")}), "");
}

TEST_F(Surveying, FindsTheSdlThatTheDynamicLinkerWould) {
  const Path old = make_sdl("old", kOldSdl).parent_path();
  make_sdl("new", kNewSdl);
  const Path with_rpath = make_sdl_game("a", "-Wl,--disable-new-dtags,-rpath,${ORIGIN}/new");
  const Path with_runpath = make_sdl_game("b", "-Wl,--enable-new-dtags,-rpath,$ORIGIN/new");
  EXPECT_FALSE(manages_wayland({"env", "LD_LIBRARY_PATH=" + old.string(), with_runpath}));
  setenv("LD_LIBRARY_PATH", old.c_str(), 1);
  EXPECT_TRUE(manages_wayland({with_rpath}));
  EXPECT_FALSE(manages_wayland({with_runpath}));
}

TEST_F(Surveying, FindsAnSdlThatTheGameOpensWhileItRuns) {
  make_sdl("fna/lib64", kOldSdl);
  EXPECT_PRED2(contains, evidence({make_program("fna/Game.bin.x86_64", "")}), "older than 2.0.22");
}

TEST_F(Surveying, SeesThroughStartScriptsOfTheUsualShapes) {
  const Path folder = "My [Game]";
  make_sdl(folder / "game/lib64", kOldSdl);
  const Path game = make_sdl_game(folder / "game/play.x86_64");
  for (
      const char* text : {
          R"sh(D="$(dirname "$(readlink -f "$0")")"; export LD_LIBRARY_PATH="$D/game/lib64:$LD_LIBRARY_PATH"
                exec "$D/game/play.x86_64" "$@")sh",
          R"sh(cd "`dirname "$0"`/game" || exit # it's here
                LD_LIBRARY_PATH=./lib64 ./play.$(uname -m) $@)sh",
          R"sh(ROOT=${0%/*}
                case $(uname -m) in x86_64) A=x86_64 L=lib64;; *) A=x86 L=lib;; esac
                run() { cd "${ROOT}/game"; env LD_LIBRARY_PATH=$L \
                  ./play.${A}; }
                run)sh",
          R"sh(export LD_LIBRARY_PATH=${GAME_DIR:-$(dirname "$0")}/game/lib64${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
                if [ -n "$DEBUG" ]; then echo "it's on"; fi; "$UNKNOWN/game/play.x86_64"; exit $?)sh"}) {
    const Survey found = survey_command({make_script(folder / "start.sh", strf("#!/bin/bash\n{}\n", text))});
    EXPECT_PRED2(contains, found.traits.evidence, "older than 2.0.22") << text;
    EXPECT_EQ(found.program, game) << text;
  }
  EXPECT_TRUE(manages_wayland(
      {make_script(folder / "plain", "#!/bin/sh\ncd \"$(dirname \"$0\")\"\ngame/play.x86_64\n")}));
}

TEST_F(Surveying, SeesThroughWrappersAndKeepsWhatTheySet) {
  const Path game = make_sdl_game("game/game");
  const Path wrapper = make_script("wrapper", "#!/bin/sh\nexec env A=b \"$@\"\n");
  const Path with_old = make_script("with-old", strf("#!/bin/sh\nLD_LIBRARY_PATH='{}' exec \"$@\"\n",
                                                     make_sdl("old", kOldSdl).parent_path().string()));
  EXPECT_TRUE(manages_wayland(
      {make_program("steam/reaper", ""), "SteamLaunch", "AppId=620", "--", wrapper, "nice", game}));
  EXPECT_TRUE(manages_wayland({"sh", "-c", strf("exec '{}' --fullscreen", game.string())}));
  EXPECT_FALSE(manages_wayland({with_old, game}));
}

TEST_F(Surveying, InSteamsContainerTheRuntimesSdlCounts) {
  make_sdl("SteamLinuxRuntime/steam-runtime/usr/lib/x86_64-linux-gnu",
           "SDL X11 video driver SDL_QUIT_ON_LAST_WINDOW_CLOSE");
  const Path entry = make_script("SteamLinuxRuntime/scout-on-soldier-entry-point-v2", "#!/bin/bash\n");
  EXPECT_PRED2(contains, evidence({entry, "--", make_sdl_game("game/game")}), "has no Wayland driver");
}

TEST_F(Surveying, AGameThatWillOpenAWaylandWindowIsKnownAsSuch) {
  const Path both = make_program("both", "VK_KHR_xcb_surface VK_KHR_wayland_surface");
  EXPECT_FALSE(manages_wayland({both}));
  EXPECT_TRUE(manages_wayland({both, "--wsi", "wayland"}));
  EXPECT_TRUE(manages_wayland({make_program("only", "libwayland-client.so.0")}));
  EXPECT_FALSE(manages_wayland({make_sdl_game("mixed", "-lX11")}));
  setenv("SDL_VIDEODRIVER", "x11", 1);
  EXPECT_EQ(evidence({make_sdl_game("sdl")}), "SDL_VIDEODRIVER is x11");
}

TEST_F(Surveying, OpenGlOnlyMeansThatNoFileOfTheGameNamesVulkan) {
  const Path game = make_sdl_game("gl/game", "", "SDL_GL_CreateContext");
  EXPECT_TRUE(survey_command({game}).traits.opengl_only);
  make_program("gl/bin/renderer.so", "libvulkan.so.1", "-shared");
  EXPECT_FALSE(survey_command({game}).traits.opengl_only);
}

TEST_F(Surveying, KnowsWineByItsContentAlsoBehindARunnersScript) {
  const Path wine = make_wine("ten", true);
  const Path script = make_script(
      "play",
      strf("#!/bin/sh\nLOADER='{}'\n[ -x /gone ] && LOADER=/gone\nexec \"$LOADER\" \"$@\"\n", wine.string()));
  for (const Path& program : {wine, script}) {
    const GameTraits traits = survey_command({program, program == wine ? "notepad" : "Game.exe"}).traits;
    EXPECT_EQ(wayland_variables(traits),
              (Variables{{"DISPLAY", std::nullopt}, {"PROTON_ENABLE_WAYLAND", "1"}}));
    EXPECT_EQ(traits.wayland, GameTraits::Wayland::when_asked);
  }
  EXPECT_EQ(survey_command({wine, "start", "C:\\Game.exe"}).program, "C:\\Game.exe");
}

TEST_F(Surveying, AWineThatWouldOpenNoWindowWithoutX11KeepsIt) {
  const auto keeps_x11 = [](const Path& wine) {
    return !manages_wayland({wine}) && !wayland_variables(survey_command({wine}).traits).contains("DISPLAY");
  };
  EXPECT_TRUE(keeps_x11(make_wine("eight", false)));
  const Path nine = make_wine("nine", true);
  write_file(scratch_folder() / "nine/lib/wine/x86_64-windows/explorer.exe", "");
  EXPECT_TRUE(keeps_x11(nine));
  const auto choose = [](const char* drivers) {
    write_file(scratch_folder() / ".wine/user.reg",
               strf("[Software\\\\Wine\\\\Drivers] 1\n\"Graphics\"=\"{}\"\n", drivers));
  };
  choose("x11,wayland");
  EXPECT_FALSE(keeps_x11(nine));
  choose("x11");
  EXPECT_TRUE(keeps_x11(make_wine("ten", true)));
}

TEST_F(Surveying, AProtonNeedsBothTheDriverAndItsSwitch) {
  const Path ge = make_proton("GE-Proton11-1", true);
  EXPECT_TRUE(manages_wayland({"nice", ge, "waitforexitandrun", "Game.exe"}));
  EXPECT_EQ(evidence({make_proton("Proton 9.0", false), "run", "Game.exe"}),
            "its Proton (Proton 9.0) has no Wayland driver");
  setenv("PROTON_ENABLE_WAYLAND", "0", 1);
  EXPECT_FALSE(manages_wayland({ge, "run", "Game.exe"}));
}

TEST_F(Surveying, UmuIsJudgedByTheProtonThatItWillUse) {
  const Path umu = make_script("heroic/run.py", "#!/usr/bin/env python3\nfrom umu import main\n");
  EXPECT_EQ(survey_command({"python3", umu, "game"}).traits.kind, GameKind::wine);
  EXPECT_FALSE(manages_wayland({umu, "game"}));
  EXPECT_TRUE(manages_wayland({"env", "PROTONPATH=GE-Proton", umu, "game"}));
  setenv("PROTONPATH", make_proton("tools/GE", true).parent_path().c_str(), 1);
  EXPECT_TRUE(manages_wayland({umu, "game"}));
}

TEST_F(Surveying, NothingThatMayBeWineGetsSdlsVariable) {
  for (const Words& command : {Words{"./missing/runner", "Game.EXE"},
                               {make_script("wine-stable", "#!/bin/sh\n"), "notepad"},
                               {make_script("runner", "#!/bin/sh\nexport WINEPREFIX=/p\n$WINE game\n")},
                               {"lutris", "lutris:rungameid/1"},
                               {"bottles-cli", "run", "-p", "Game"},
                               {"flatpak", "run", "com.heroicgameslauncher.hgl"}}) {
    EXPECT_EQ(sdl_driver(command), "") << command[0];
  }
}

TEST_F(Surveying, FindsAGamescopeThatTheCommandOrItsScriptStarts) {
  EXPECT_EQ(survey_command({"gamescope", "-f", "--", "game"}).traits.kind, GameKind::gamescope);
  EXPECT_EQ(
      survey_command({make_script("s", "#!/bin/sh\nexec gamescope -f -- \"$@\"\n"), "game"}).traits.kind,
      GameKind::gamescope);
}

TEST_F(Surveying, RunsNothingAndSurvivesFilesOfAnyShape) {
  const Path witness = scratch_folder() / "ran";
  const std::string whole = read_file(make_sdl_game("game"), 1 << 20).value();
  Words files{make_script(
      "loop", strf("#!/bin/sh\n$(touch {})\n\"$0\" \"$@\" \"$@\"; exec \"$0\" \"$@\"", witness.string()))};
  for (const char* text :
       {"\"", "${", "$(", "`", "a=$", "x\\", "${a:-${a:-'", "a=$a$a$a; cd", "exec ${}", "sh -c"})
    files.push_back(make_script(strf("script{}", files.size()), strf("#!/bin/sh\n{}", text)));
  for (const size_t size : {0, 4, 16, 63, 64, 200})
    files.push_back(make_script(strf("cut{}", size), whole.substr(0, size)));
  files.push_back(make_script("garbled", whole.substr(0, 5) + std::string(4000, '\xff')));
  files.push_back(scratch_folder() / "pipe.sh");
  ASSERT_EQ(mkfifo(files.back().c_str(), 0700), 0);
  for (const std::string& file : files)
    EXPECT_EQ(survey_command({file, "a"}).traits.kind, GameKind::unknown) << file;
  EXPECT_FALSE(exists(witness));
}

}  // namespace
}  // namespace hdrlift::test
