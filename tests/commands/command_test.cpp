#include <gtest/gtest.h>

#include <csignal>

#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/doctor/file_checks.hpp"
#include "tools/launch/plan.hpp"
#include "tools/manual/manual.hpp"

namespace hdrlift::test {
namespace {

TEST(CommandLine, EveryCommandHasHelpThatNamesItsOptions) {
  EXPECT_EQ(run_hdrlift({"--version"}).out, strf("hdrlift {}\n", version()));
  const std::string overview = run_hdrlift({"--help"}).out;
  for (const Command& command : all_commands()) {
    EXPECT_PRED2(contains, overview, command.summary);
    const Finished help = run_hdrlift(split(command.name + " --help", ' '));
    EXPECT_EQ(help.status, 0) << command.name;
    for (const Option& option : command.options) EXPECT_PRED2(contains, help.out, option.name);
  }
}

TEST(CommandLine, UsageErrorsExitWithTwo) {
  for (const Words& words : {Words{},
                             {"config"},
                             {"statu"},
                             {"status", "--jsn"},
                             {"set"},
                             {"run"},
                             {"run", "--"},
                             {"run", "--set"},
                             {"generate", "tea"}}) {
    const Finished result = run_hdrlift(words);
    EXPECT_EQ(result.status, 2) << join(words, " ");
    EXPECT_EQ(result.out, "");
    EXPECT_NE(result.err, "");
  }
  EXPECT_PRED2(contains, run_hdrlift({"config", "chek"}).err, "did you mean `hdrlift config check`?");
}

TEST(Config, CheckExitsWithOneAndNamesFileLineAndKey) {
  const Path file = config_folder() / "games/620.toml";
  write_file(file, "[display]\npeak_nits = 5\n");
  for (const Words& words : {Words{"config", "check", file}, {"config", "check"}}) {
    const Finished result = run_hdrlift(words);
    EXPECT_EQ(result.status, 1);
    EXPECT_PRED2(contains, result.err, file.string() + ":2: display.peak_nits = 5 is out of range");
  }
  EXPECT_EQ(run_hdrlift({"config", "check", "/no/such.toml"}).status, 1);
  EXPECT_EQ(run_hdrlift({"config", "check", source_folder() / "config/displays.toml"}).status, 0);
}

TEST(Config, ShowNamesEachSourceInTomlThatAnotherParserReads) {
  const Path file = config_folder() / "games/620.toml";
  write_file(file, "[display]\npeak_nits = 500\n");
  const std::string shown =
      run_hdrlift({"config", "show", "--game", "620", "--set", "output.dither=off"}).out;
  EXPECT_PRED2(contains, shown, "# " + file.string() + ":2\n");
  const char* reader =
      "import sys, tomllib; t = tomllib.loads(sys.argv[1]); print(t['display']['peak_nits'], "
      "t['output']['dither'])";
  EXPECT_EQ(run({"/usr/bin/python3", "-c", reader, shown}).out, "500 False\n");
}

TEST(Config, TheDefaultFileIsGoodWithEveryKeyUncommented) {
  std::string text;
  size_t keys = 0;
  for (const std::string& line : split(default_config(), '\n')) {
    const bool is_key = line.starts_with("# ") && contains(line, " = ");
    keys += is_key;
    text += line.substr(is_key ? 2 : 0) + "\n";
  }
  EXPECT_EQ(keys, all_keys().size());
  write_file(scratch_folder() / "all.toml", text);
  // The text alone: the files that the examples name are not there.
  EXPECT_EQ(problems_in(scratch_folder() / "all.toml"), Words());
}

TEST(Run, PassesTheGamesWordsOnUnread) {
  const Words game{"printf", "%s|", "--set", "[a,b]", "--", "", "two words", "--help"};
  for (Words words : {Words{"run", "--"}, {"run", "--set", "enabled=1"}}) {
    words.insert(words.end(), game.begin(), game.end());
    EXPECT_EQ(run_hdrlift(words).out, "--set|[a,b]|--||two words|--help|");
  }
}

TEST(Run, EndsAsTheGameDoes) {
  EXPECT_EQ(run_hdrlift({"run", "sh", "-c", "exit 42"}).status, 42);
  EXPECT_EQ(run_hdrlift({"run", "sh", "-c", "kill -TERM $$"}).status, 128 + SIGTERM);
  EXPECT_EQ(run_hdrlift({"run", "no-such-game"}).status, 127);
  EXPECT_EQ(run_hdrlift({"run", scratch_folder()}).status, 126);
}

TEST(Run, TakesVariablesBeforeTheProgramAsTheUsersOwn) {
  EXPECT_EQ(run_hdrlift({"run", "--zink", "--", "GALLIUM_DRIVER=a=b", "printenv", "GALLIUM_DRIVER"}).out,
            "a=b\n");
  EXPECT_PRED2(contains, run_hdrlift({"run", "--", "MANGOHUD=1"}).err, "no program");
}

TEST(Run, DoesNotHandAWindowsProgramToTheShell) {
  const Path game = scratch_folder() / "Game.EXE";
  write_file(game, "echo a shell ran this\n");
  std::filesystem::permissions(game, std::filesystem::perms::owner_all);
  const Finished result = run_hdrlift({"run", game});
  EXPECT_EQ(result.out, "");
  EXPECT_PRED2(contains, result.err, "needs Wine or Proton");
}

TEST(Run, ABrokenFileDoesNotStopTheGameButABadSetDoes) {
  write_file(config_folder() / "config.toml", "[[[");
  setenv("HDRLIFT_SET", "output.dither=0", 1);
  EXPECT_EQ(run_hdrlift({"run", "--set", "output.view=Nits", "printenv", "HDRLIFT", "HDRLIFT_SET"}).out,
            "1\noutput.dither=0;output.view=nits\n");
  const Finished result = run_hdrlift({"run", "--set", "output.view=nit", "echo", "started"});
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(result.out, "");
}

TEST(Run, DoesNotAskForWaylandWithoutAnHdrMonitor) {
  unsetenv("SDL_VIDEODRIVER");
  setenv("WAYLAND_DISPLAY", (scratch_folder() / "gone").c_str(), 1);
  EXPECT_EQ(run_hdrlift({"run", "printenv", "SDL_VIDEODRIVER"}).out, "");
}

TEST(Run, AsksEachKindOfGameForWaylandInItsOwnWay) {
  const auto asked = [](const Words& command) {
    Variables variables = plan_launch({.command = command, .wayland = When::always}).variables;
    return variables["SDL_VIDEODRIVER"].value_or("") + "|" + variables["PROTON_ENABLE_WAYLAND"].value_or("");
  };
  for (const char* name : {"SDL_VIDEODRIVER", "SDL_VIDEO_DRIVER", "PROTON_ENABLE_WAYLAND"}) unsetenv(name);
  EXPECT_EQ(asked({"./game"}), "wayland,x11|1");
  EXPECT_EQ(asked({"reaper", "--", "/steam/GE-Proton10/proton", "waitforexitandrun", "a.exe"}), "|1");
  EXPECT_EQ(asked({"gamescope", "--", "./game"}), "|");
  setenv("SDL_VIDEODRIVER", "x11", 1);
  setenv("PROTON_ENABLE_WAYLAND", "0", 1);
  EXPECT_EQ(asked({"./game"}), "|");
}

TEST(Run, ZinkLeavesTheUsersOwnChoice) {
  setenv("GALLIUM_DRIVER", "llvmpipe", 1);
  EXPECT_EQ(run_hdrlift({"run", "--zink", "printenv", "MESA_LOADER_DRIVER_OVERRIDE", "GALLIUM_DRIVER"}).out,
            "zink\nllvmpipe\n");
}

TEST(Completion, BashOffersCommandsOptionsKeysAndValues) {
  const auto offered = [](const std::string& line) {
    const char* driver = R"(eval "$0"; COMP_LINE=$1 COMP_POINT=${#1}; _hdrlift; echo -n "${COMPREPLY[*]}")";
    return run({"bash", "-c", driver, bash_completion(all_commands()), "hdrlift " + line}).out;
  };
  EXPECT_EQ(offered("doc"), "doctor");
  EXPECT_EQ(offered("config "), "check show");
  EXPECT_EQ(offered("status --j"), "--json");
  EXPECT_EQ(offered("run --set display.pe"), "display.peak_nits=");
  EXPECT_EQ(offered("set output.encoding=h"), "hdr10");
  EXPECT_EQ(offered("capture --format "), "png avif jxl jpg jpeg exr pfm");
}

}  // namespace
}  // namespace hdrlift::test
