#include <gtest/gtest.h>

#include "core/base/text.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

/// Runs a line, split at its spaces as a shell would, with a game that prints what it was given.
Finished run_line(const std::string& line) {
  const Path game = scratch_folder() / "game";
  write_file(game, "#!/bin/sh\necho \"$HUD|$HDRLIFT_SET|$*\"\n");
  std::filesystem::permissions(game, std::filesystem::perms::owner_all);
  std::vector<std::string> words = split(line, ' ');
  for (std::string& word : words) {
    if (const size_t at = word.find("GAME"); at != std::string::npos) word.replace(at, 4, game);
  }
  return run_hdrlift(words);
}

TEST(Pasted, LaunchOptionsWorkAsAWebPageLeavesThem) {
  for (const char* line : {
           "run --set display.peak_nits=800 -- HUD=fps GAME",
           "run \u2013set display.peak_nits=800 \u2014 HUD=fps GAME",
           "run HUD=fps \u2014set=display.peak_nits=800 \u2013no\u2011wayland \u2013\u2013 GAME",
           "run -set \u201cdisplay.peak_nits = 800\u201d HUD=fps -- GAME",
           "run\u00a0--set\u00a0display.peak_nits=800\u00a0--\u00a0HUD=fps GAME",
           "run display.peak_nits=800 HUD=fps GAME",
       }) {
    const Finished result = run_line(line);
    EXPECT_EQ(result.out, "fps|display.peak_nits=800|\n") << line << result.err;
  }
}

TEST(Pasted, TheGamesOwnWordsStayAsTheyAre) {
  for (const char* start : {"run -- GAME", "run GAME"}) {
    const std::string words = "\u2013set -a\u00a0-b \u201ca b\u201d -- A=1";
    EXPECT_EQ(run_line(strf("{} {}", start, words)).out, "||" + words + "\n") << start;
  }
}

TEST(Pasted, SteamsPlaceholderIsLeftOutElsewhereOrExplained) {
  const Finished wrapped = run_line("run -- env %command% GAME");
  EXPECT_EQ(wrapped.out, "||\n");
  EXPECT_PRED2(contains, wrapped.err, "only Steam");
  EXPECT_PRED2(contains, run_line("run -- %command%").err, "only Steam");
  EXPECT_PRED2(contains, run_line("GAME").err, "hdrlift run -- GAME");
}

TEST(ConfigCheck, ReadsTheFilesThatAConfigNames) {
  const Path config = scratch_folder() / "game.toml";
  write_file(scratch_folder() / "short.cube", "LUT_3D_SIZE 2\n0 0 0\n");
  write_file(scratch_folder() / "good.cube", "LUT_1D_SIZE 2\n0 0 0\n1 1 1\n");
  const std::pair<const char*, const char*> cases[] = {
      {"grade.lut = 'absent.cube'", "absent.cube: no such file"},
      {"grade.lut = 'short.cube'", "short.cube:2: the file ends"},
      {"display.edid_file = 'absent.edid'", "absent.edid: no such file"},
      {"display.edid_file = 'good.cube'", "game.toml:1: display.edid_file: "},
      {"capture.folder = 'good.cube/shots'", "good.cube is not a folder"}};
  for (const auto& [line, message] : cases) {
    write_file(config, line);
    const Finished result = run_hdrlift({"config", "check", config});
    EXPECT_EQ(result.status, 1) << line;
    EXPECT_PRED2(contains, result.err, message);
  }
  write_file(config, "grade.lut = 'good.cube'\ncapture.folder = 'new/shots'\n");
  EXPECT_EQ(run_hdrlift({"config", "check", config}).status, 0);
}

}  // namespace
}  // namespace hdrlift::test
