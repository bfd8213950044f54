// The files in version1 were written by the first release, a1fab6a, with `generate config`, `set --save` and
// `calibrate`, and those in its folder 8a19f67 by that release. They must never be changed.
#include <gtest/gtest.h>

#include <regex>

#include "core/display/calibration.hpp"
#include "core/settings/loader.hpp"
#include "core/settings/locations.hpp"
#include "tests/support/paths.hpp"

namespace hdrlift::test {
namespace {

std::string released(const char* name) {
  return read_file(source_folder() / "tests/settings/version1" / name, 1 << 20).value();
}

TEST(Version1, AGameFileOpensWhole) {
  write_file(config_folder() / "config.toml", released("config.toml"));
  write_file(config_folder() / "games/quake.toml", released("games/quake.toml"));
  const LoadedSettings loaded = SettingsLoader(identify_game("/games/quake", {})).load();
  EXPECT_EQ(loaded.problems, std::vector<std::string>{});
  Settings expected;
  expected.display.peak_nits = 750;
  expected.expand.strength = 0.7;
  expected.expand.preset = ExpandPreset::vivid;
  expected.expand.deband = false;
  expected.expand.hud_rects = {{0.02, 0.85, 0.25, 0.12}};
  expected.tonemap.offer_hdr = true;
  expected.output.view = View::split;
  expected.capture.folder = "/pictures/my games";
  EXPECT_TRUE(loaded.settings == expected);
}

TEST(Version1, AGameFileThatNamesSceneImagesOpensWhole) {
  write_file(config_folder() / "games/quake.toml", released("8a19f67/quake.toml"));
  const LoadedSettings loaded = SettingsLoader(identify_game("/games/quake", {})).load();
  EXPECT_EQ(loaded.problems, std::vector<std::string>{});
  Settings expected;
  expected.expand.scene_pin = "rgba16f-2";
  expected.expand.scene_exclude = "rg11b10f";
  expected.expand.hud_brightness = 0.8;
  expected.expand.protect_hud = false;
  EXPECT_TRUE(loaded.settings == expected);
}

TEST(Version1, EveryKeyOfTheCommentedConfigIsStillKnown) {
  const std::regex commented(R"(\n# ?([a-z_]+ = ))");
  for (const char* name : {"config.toml", "8a19f67/config.toml"}) {
    const std::string text = released(name);
    const auto keys = std::distance(std::sregex_iterator(text.begin(), text.end(), commented), {});
    ASSERT_GT(keys, 30);
    write_file(config_folder() / "config.toml", std::regex_replace(text, commented, "\n$1"));
    const LoadedSettings loaded = SettingsLoader(std::nullopt).load();
    EXPECT_EQ(loaded.problems, std::vector<std::string>{}) << name;
    EXPECT_EQ(std::ssize(loaded.origins), keys) << name;
  }
}

TEST(Version1, ACalibrationOpensWhole) {
  const Levels levels =
      read_calibration(source_folder() / "tests/settings/version1/displays/GSM-49352-13f86b02.toml");
  EXPECT_TRUE(levels == (Levels{720, 150, 0.002}));
}

}  // namespace
}  // namespace hdrlift::test
