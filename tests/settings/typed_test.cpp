#include <gtest/gtest.h>

#include "core/settings/edit.hpp"
#include "core/settings/settings_file.hpp"
#include "tests/image/refusal.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

Value typed(const std::string& assignment) {
  const PathBase base{"/home/me", scratch_folder(), {{"USER", "me"}, {"GAMES", "/mnt/games"}}};
  return parse_assignment(assignment, base).value;
}

TEST(Typed, NumbersMayHaveTheirUnitAndAWebPagesPunctuation) {
  const std::pair<const char*, double> numbers[] = {
      {"display.peak_nits=800 nits", 800},       {"display.peak_nits=800\u00a0cd/m²", 800},
      {"display.peak_nits=1\u202f000", 1000},    {"display.peak_nits=1_000", 1000},
      {"display.black_nits=0,05", 0.05},         {"display.black_nits=0,005", 0.005},
      {"grade.exposure_stops=\u22120.5", -0.5},  {"grade.exposure_stops=\u20131 EV", -1},
      {"grade.lut_strength=50 %", 0.5},          {"display.peak_nits\u200b=\u201c800\u201d", 800},
      {"\u2018display.peak_nits=800\u2019", 800}};
  for (const auto& [text, number] : numbers) EXPECT_EQ(typed(text), Value(number)) << text;
  EXPECT_PRED2(contains, refusal([] { typed("display.peak_nits=1,000"); }), "write 1000, or 1.000");
  for (const char* text : {"display.peak_nits=80%", "display.peak_nits=80 0", "display.peak_nits=800 s",
                           "display.peak_nits=1,2,3", "grade.exposure_stops=50%"})
    EXPECT_PRED2(contains, refusal([&] { typed(text); }), "cannot be") << text;
}

TEST(Typed, PathsAreReadAsAShellOrAFileManagerMeansThem) {
  const std::string here = scratch_folder();
  write_file(here + "/my luts/a.cube", "");
  write_file(here + "/$HOME/a.cube", "");
  const std::pair<std::string, std::string> paths[] = {
      {"$HOME/b.cube", "/home/me/b.cube"},
      {"${HOME}/b.cube", "/home/me/b.cube"},
      {"~me/b.cube", "/home/me/b.cube"},
      {"$XDG_CONFIG_HOME/b.cube", "/home/me/.config/b.cube"},
      {"$GAMES/$USER/$RECYCLE.BIN", "/mnt/games/me/$RECYCLE.BIN"},
      {"file:///my%20luts/gr%C3%BCn.cube", "/my luts/grün.cube"},
      {"file://localhost/100%.cube", "/100%.cube"},
      {"\"'/a b.cube'\"", "/a b.cube"},
      {"Z:\\home\\me\\b.cube", "/home/me/b.cube"},
      {"my\\ luts/a.cube", here + "/my luts/a.cube"},
      {"my luts\\a.cube", here + "/my luts/a.cube"},
      {"$HOME/a.cube", here + "/$HOME/a.cube"},
      {"/Bob\u2019s \u2013 look.cube", "/Bob\u2019s \u2013 look.cube"}};
  for (const auto& [text, path] : paths) EXPECT_EQ(typed("grade.lut=" + text), Value(path)) << text;

  const std::pair<std::string, const char*> refused[] = {
      {"C:\\Games\\a.cube", "Windows path"}, {"d:/a.cube", "Windows path"},
      {"%APPDATA%\\a.cube", "Windows path"}, {"file:///C:/a.cube", "Windows path"},
      {"$LUTS/a.cube", "$LUTS is not set"},  {"https://example.org/a.cube", "download"}};
  for (const auto& each : refused)
    EXPECT_PRED2(contains, refusal([&] { typed("grade.lut=" + each.first); }), each.second);
  const SettingsFile file = parse_settings(R"(grade.lut = "C:\Games\a.cube")", "a.toml", {});
  EXPECT_PRED2(contains, join(file.problems, "; "), "Windows path");
}

TEST(Typed, AFilePastedFromAWebPageIsReadAndCanBeSavedTo) {
  const Path file = scratch_folder() / "config.toml";
  write_file(file,
             "[grade] # \u201cnote\u201d\nlut\u00a0= \u201c/a \u2013 #1.cube\u201d\u200b\nexposure_stops = "
             "\u22121\n");
  const SettingsFile read = read_settings(file, {}).value();
  EXPECT_EQ(join(read.problems, "; "), "");
  EXPECT_EQ(read.entries.at("grade.lut").value, Value("/a \u2013 #1.cube"));
  EXPECT_EQ(read.entries.at("grade.exposure_stops").value, Value(-1.0));
  save_assignments(file, {parse_assignment("grade.lut=/b.cube", {})});
  EXPECT_EQ(read_file(file, 999), "[grade] # \u201cnote\u201d\nlut = \"/b.cube\"\nexposure_stops = -1\n");
}

TEST(Saving, FollowsLinksToAFileThatIsNotThereYetAndLeavesAReadOnlyFileAlone) {
  namespace fs = std::filesystem;
  const Path link = scratch_folder() / "link.toml";
  const Path target = scratch_folder() / "dotfiles/game.toml";
  fs::create_symlink("second.toml", link);
  fs::create_symlink("dotfiles/game.toml", scratch_folder() / "second.toml");
  const auto save = [&](const char* text) { save_assignments(link, {parse_assignment(text, {})}); };
  save("display.white_nits=250");
  EXPECT_TRUE(is_symlink(link));
  EXPECT_PRED2(contains, read_file(target, 999).value(), "250");

  fs::permissions(target, fs::perms::owner_read);
  EXPECT_PRED2(contains, refusal([&] { save("display.white_nits=300"); }), "read-only");
  EXPECT_PRED2(contains, read_file(target, 999).value(), "250");

  fs::create_symlink("loop", scratch_folder() / "loop");
  EXPECT_PRED2(contains, refusal([] { write_file(scratch_folder() / "loop", ""); }), "loop");
}

}  // namespace
}  // namespace hdrlift::test
