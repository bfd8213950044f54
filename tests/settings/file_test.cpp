#include <gtest/gtest.h>

#include <random>

#include "core/base/error.hpp"
#include "core/settings/describe.hpp"
#include "core/settings/edit.hpp"
#include "core/settings/settings_file.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

SettingsFile parse(const std::string& bytes) {
  return parse_settings(bytes, "/cfg/config.toml", {"/home/me", "/work"});
}

Value value_of(const std::string& bytes, const std::string& key) {
  const SettingsFile file = parse(bytes);
  EXPECT_EQ(join(file.problems, "\n"), "") << bytes;
  return file.entries.contains(key) ? file.entries.at(key).value : Value("missing");
}

std::string repeat(const std::string& text, int count) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

TEST(SettingsFile, ReadsNumbersAsPeopleTypeThem) {
  for (const char* text :
       {"[display]\npeak_nits = 800", "\xef\xbb\xbf[display]\r\npeak_nits=800.0\r\n",
        "[display]\rpeak_nits=8e2\r", "[Display]\nPeak_Nits = \"800\"", "display.peak_nits = ' 800 '",
        "display = { peak_nits = +800 }", "display.peak_nits\u00a0=\u00a0800",
        "# caf\xe9, in Windows-1252\n[display]\npeak_nits = 800 # [[[[[[[[[[ ........."}) {
    EXPECT_EQ(value_of(text, "display.peak_nits"), Value(800.0)) << text;
  }
}

TEST(SettingsFile, ReadsUtf16InEitherOrderWithOrWithoutAMark) {
  const std::u16string text = u"\ufeff[capture]\r\nfolder = \"/é€\U0001F3AE\"\r\n";
  for (const bool big_endian : {false, true}) {
    for (const size_t start : {0, 1}) {
      EXPECT_EQ(value_of(utf16(text.substr(start), big_endian), "capture.folder"), Value("/é€\U0001F3AE"));
    }
  }
}

TEST(SettingsFile, ReadsChoicesFlagsAndPathsAsPeopleTypeThem) {
  EXPECT_EQ(value_of("output.encoding = 'HDR10'", "output.encoding"), Value("hdr10"));
  EXPECT_EQ(value_of("output.dither = 'Off'", "output.dither"), Value(false));
  EXPECT_EQ(value_of("display.peak_nits = 'auto'", "display.peak_nits"), Value());
  EXPECT_EQ(value_of("capture.folder = '~/a #1'", "capture.folder"), Value("/home/me/a #1"));
  EXPECT_EQ(value_of("capture.folder = 'shots'", "capture.folder"), Value("/cfg/shots"));
}

TEST(SettingsFile, NamesTheLineAndTheWayOutOfEachMistake) {
  const std::pair<std::string, const char*> cases[] = {
      {"peak_nit = 800", R"(unknown key "peak_nit" in [display]; did you mean "peak_nits"?)"},
      {"dither = true", "in [output]"},
      {"enabled = true", "above the first section"},
      {"[outptu]\ndither = true", "did you mean [output]?"},
      {"black_nits = 0,05", "write 0.05"},
      {"peak_nits = 1,000", "write 1000, or 1.000"},
      {"peak_nits = 800 nits", "plain number"},
      {"peak_nits = 20000", "out of range; use a number from 10 to 10000"},
      {"peak_nits = nan", "use a number"},
      {"peak_nits = true", "use a number"},
      {"peak_nits = [800]", "use a number"},
      {"peak_nits =", "the value is missing"},
      {"category = 2.5", "whole number"},
      {"white_nits = 200", "given twice"},
      {"WHITE_NITS = 200", "already set on line 2"},
      {"peak_nits = auto", "in quotes"},
      {"peak_nits = 'caf\xe9'", "save the file as UTF-8"},
      {"[[[a", "[section]"},
      {"a = " + repeat("[", 9) + repeat("]", 9), "nested more than 8"},
      {repeat("a.", 30000) + "a = 1", "nested more than 8"},
  };
  for (const auto& [line, advice] : cases) {
    const SettingsFile file = parse("[display]\nwhite_nits = 100\n" + line + "\n");
    ASSERT_EQ(file.problems.size(), 1) << line;
    EXPECT_PRED2(contains, file.problems[0], "/cfg/config.toml:3: ");
    EXPECT_PRED2(contains, file.problems[0], advice);
  }
}

TEST(SettingsFile, TakesNothingFromANewerVersion) {
  const SettingsFile file = parse("novelty = 1\nversion = 2\nenabled = false\n");
  EXPECT_FALSE(file.usable);
  EXPECT_TRUE(file.entries.empty());
  ASSERT_EQ(file.problems.size(), 1);
  EXPECT_PRED2(contains, file.problems[0], "config.toml:2: this file is from a newer hdrlift");
}

TEST(SettingsFile, RefusesAFileOverTheLimit) {
  const Path path = scratch_folder() / "big.toml";
  write_file(path, std::string(65536, '#'));
  EXPECT_TRUE(read_settings(path, {})->usable);
  write_file(path, std::string(65537, '#'));
  EXPECT_PRED2(contains, read_settings(path, {})->problems.at(0), "limit of 65536 bytes");
}

TEST(SettingsFile, ReportsAnyDamageInPrintableLines) {
  const std::string good = settings_to_toml({});
  const std::string letters = std::string("[]{}\"'.=,#\n\r\\ \x1b\xff\xc3-_:0e") + '\0';
  std::mt19937 random(1);
  for (int round = 0; round < 3000; ++round) {
    std::string text = good.substr(0, 1 + random() % good.size());
    for (int i = 0; i < 4; ++i) text[random() % text.size()] = letters[random() % letters.size()];
    const SettingsFile file = parse(text);
    EXPECT_TRUE(file.usable || file.problems.size() == 1) << text;
    for (const std::string& problem : file.problems) EXPECT_EQ(problem, printable(problem));
  }
}

TEST(SettingsFile, EveryKeySurvivesBeingWrittenAndRead) {
  Settings settings;
  for (const Key& key : all_keys()) {
    switch (key.kind) {
      case Key::Kind::flag: key.set(settings, key.get(settings) == Value(false)); break;
      case Key::Kind::number:
      case Key::Kind::integer: key.set(settings, key.range.max); break;
      case Key::Kind::choice: key.set(settings, key.choices.back()); break;
      case Key::Kind::text: key.set(settings, key.example); break;
      case Key::Kind::path: key.set(settings, std::string(R"(/a "b"; c\d)")); break;
      case Key::Kind::rects: key.set(settings, std::vector<ScreenRect>{{0, 0.5, 1, 0.25}, {0.1, 0, 0.2, 1}});
    }
  }
  for (const Key& key : all_keys()) {
    const Value value = key.get(settings);
    EXPECT_EQ(value_of(settings_to_toml(settings), key.name), value) << key.name;
    const auto parts = split_assignments(format_assignment({&key, value}) + "; enabled=true");
    ASSERT_EQ(parts.size(), 2) << key.name;
    EXPECT_EQ(parse_assignment(parts[0], {}).value, value) << key.name;
  }
}

std::string saved(const std::string& before, const char* assignment) {
  const Path file = scratch_folder() / "games/game.toml";
  write_file(file, before);
  save_assignments(file, {parse_assignment(assignment, {})});
  return *read_file(file, 1000);
}

TEST(Save, ChangesOnlyTheValue) {
  EXPECT_EQ(saved("# mine\n[display] # TV\n  Peak_Nits  = '600'  # measured\n", "display.peak_nits=750"),
            "# mine\n[display] # TV\n  Peak_Nits  = 750  # measured\n");
  EXPECT_EQ(saved("capture = { folder = '/é€', frame = 1 }", "capture.frame=20"),
            "capture = { folder = '/é€', frame = 20 }");
}

TEST(Save, AddsAKeyWhereItsSectionIs) {
  const char* peak = "display.peak_nits=750";
  EXPECT_EQ(saved("", peak), "version = 1\n\n[display]\npeak_nits = 750\n");
  EXPECT_EQ(saved("[display] # TV", peak), "[display] # TV\npeak_nits = 750\n");
  EXPECT_EQ(saved("[display]\r\nwhite_nits = 99 # dim\r\n\r\n# next\r\n[output]\r\n", peak),
            "[display]\r\nwhite_nits = 99 # dim\r\npeak_nits = 750\r\n\r\n# next\r\n[output]\r\n");
  EXPECT_EQ(saved("display.white_nits = 99\n[output]\n", peak),
            "display.white_nits = 99\ndisplay.peak_nits = 750\n[output]\n");
  EXPECT_EQ(saved("display = { white_nits = 99 }", peak), "display = { white_nits = 99, peak_nits = 750 }");
  EXPECT_EQ(saved("[output]\n", "enabled=no"), "enabled = false\n[output]\n");
}

TEST(Save, LeavesABrokenOrNewerFileAsItWas) {
  for (const std::string text : {"[display\n# mine\n", "version = 2\n"}) {
    EXPECT_THROW(saved(text, "enabled=false"), Error);
    EXPECT_EQ(read_file(scratch_folder() / "games/game.toml", 1000), text);
  }
}

}  // namespace
}  // namespace hdrlift::test
