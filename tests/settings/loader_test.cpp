#include "core/settings/loader.hpp"

#include <gtest/gtest.h>
#include <sys/stat.h>

#include "core/base/text.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

void write_peak(const Path& file, int nits) {
  write_file(file, strf("[display]\npeak_nits = {}\n", nits));
}

Path game_file(const std::string& name) {
  return config_folder() / "games" / name;
}

LoadedSettings load(const std::string& program = "/games/quake") {
  return SettingsLoader(identify_game(program, {})).load();
}

TEST(Sources, EachWinsOverThoseBeforeIt) {
  const Path system = Path(*environment("XDG_CONFIG_DIRS")) / "hdrlift";
  const Path extra = scratch_folder() / "extra.toml";
  setenv("HDRLIFT_CONFIG", "~/extra.toml", 1);
  int nits = 100;
  for (const Path& file : {system / "config.toml", system / "games/quake.toml",
                           config_folder() / "config.toml", game_file("quake.toml"), extra}) {
    write_peak(file, ++nits);
    EXPECT_EQ(load().settings.display.peak_nits, nits);
    EXPECT_EQ(load().origins["display.peak_nits"], file.string() + ":2");
  }
  setenv("HDRLIFT_SET", " display.peak_nits = 200 ;", 1);
  EXPECT_EQ(load().settings.display.peak_nits, 200);
  EXPECT_EQ(SettingsLoader(std::nullopt).load({"display.peak_nits=300"}).settings.display.peak_nits, 300);
}

TEST(Sources, AGameFileInheritsTheKeysThatItLeavesOut) {
  write_file(config_folder() / "config.toml",
             "[display]\npeak_nits = 500\nwhite_nits = 100\nblack_nits = 1\n");
  write_file(game_file("quake.toml"), "[display]\npeak_nits = 700\nblack_nits = 'auto'\n");
  EXPECT_EQ(load().settings.display, (DisplaySettings{.peak_nits = 700, .white_nits = 100}));
}

TEST(Sources, BadInputIsReportedAndTheRestApplies) {
  std::filesystem::create_directories(config_folder());
  mkfifo((config_folder() / "config.toml").c_str(), 0600);
  write_file(game_file("quake.toml"), "[display]\npeak = 1\nwhite_nits = 100\n");
  setenv("HDRLIFT_CONFIG", "/no/such.toml", 1);
  setenv("HDRLIFT_SET", "nonsense;output.encoding=hdr;output.dither=0", 1);
  const LoadedSettings loaded = load();
  EXPECT_EQ(loaded.problems.size(), 5) << join(loaded.problems, "\n");
  EXPECT_EQ(loaded.settings.display.white_nits, 100);
  EXPECT_FALSE(loaded.settings.output.dither);
}

TEST(Reload, AHalfTypedFileKeepsItsLastGoodValues) {
  const Path file = config_folder() / "config.toml";
  SettingsLoader loader(std::nullopt);
  write_peak(file, 500);
  loader.load();
  for (const char* draft :
       {"[display]\npeak_nits = ", "[display]\npeak_nits = 7", "[displa]\npeak_nits = 700"}) {
    write_file(file, draft);
    const LoadedSettings loaded = loader.load();
    EXPECT_EQ(loaded.settings.display.peak_nits, 500) << draft;
    EXPECT_EQ(loaded.problems.size(), 1);
  }
  write_file(file, "[display]\n");
  EXPECT_EQ(loader.load().settings.display.peak_nits, std::nullopt);
}

TEST(GameFile, IsFoundByProfileThenAppIdThenExecutableInAnyCase) {
  setenv("HDRLIFT_PROFILE", "Retro", 1);
  setenv("SteamAppId", "620", 1);
  EXPECT_EQ(load("Portal2.exe").game_file, game_file("Retro.toml"));
  EXPECT_PRED2(contains, load("Portal2.exe").problems.at(0), "HDRLIFT_PROFILE");
  int nits = 100;
  for (const char* name : {"PORTAL2.toml", "portal2.EXE.toml", "620.toml", "retro.toml"}) {
    write_peak(game_file(name), ++nits);
    EXPECT_EQ(load("Portal2.exe").settings.display.peak_nits, nits);
    EXPECT_EQ(load("Portal2.exe").game_file, game_file(name));
  }
}

TEST(GameFile, NoNameReachesOutsideTheFolder) {
  write_peak(config_folder() / "outside.toml", 123);
  for (const std::string& name : {std::string("../outside"), (config_folder() / "outside").string(),
                                  std::string(".."), std::string(5000, 'x')}) {
    setenv("HDRLIFT_PROFILE", name.c_str(), 1);
    EXPECT_EQ(load().settings.display.peak_nits, std::nullopt);
    EXPECT_EQ(load().game_file.parent_path(), config_folder() / "games");
    EXPECT_LE(load().game_file.filename().string().size(), 255);
  }
}

TEST(Identity, NamesAreSafeToPrintAndOtherwiseKept) {
  EXPECT_EQ(safe_name("a\"\n\x1b[2J<b>\xff\xc2\x9b"), "a___[2J_b____");
  EXPECT_EQ(safe_name("Baldur's Gate & ゲーム.exe"), "Baldur's Gate & ゲーム.exe");
}

TEST(Identity, UnderWineItIsTheWindowsProgram) {
  EXPECT_EQ(identify_game("/p/wine64-preloader", {R"(Z:\My Games\Big Game.exe)", "mod.exe"}).executable,
            "Big Game.exe");
  EXPECT_EQ(
      identify_game("/p/wine-preloader", {"/p/wine-preloader", "/p/wine", "C:/a b/GAME.EXE "}).executable,
      "GAME.EXE");
  EXPECT_EQ(identify_game("/p/wine", {R"(C:\old\game.bin)"}).executable, "game.bin");
  EXPECT_EQ(identify_game("/bin/editor (deleted)", {"editor", "notes.exe"}).executable, "editor");
  EXPECT_EQ(identify_game("/any/loader", {"c:/a b/Wine-Tycoon.exe"}).executable, "Wine-Tycoon.exe");
  EXPECT_EQ(identify_game().executable, "test_settings");
}

TEST(Identity, AShortcutInSteamIsKnownByItsGameId) {
  setenv("SteamAppId", "0", 1);
  setenv("STEAM_COMPAT_APP_ID", "../1", 1);
  EXPECT_EQ(identify_game().steam_app_id, std::nullopt);
  setenv("SteamGameId", "17365880163140632576", 1);
  EXPECT_EQ(identify_game().steam_app_id, "17365880163140632576");
}

TEST(Launchers, AreLeftAloneUntilTheirOwnFileEnablesThem) {
  setenv("SteamAppId", "620", 1);
  write_file(config_folder() / "config.toml", "enabled = true");
  write_file(game_file("620.toml"), "enabled = true");
  EXPECT_TRUE(load().settings.enabled);
  for (const std::string name :
       {"steamwebhelper", "gamescope", "Hyprland", "SkyrimSELauncher.exe", "hdrlift"}) {
    EXPECT_FALSE(load(name).settings.enabled) << name;
    EXPECT_EQ(load(name).origins["enabled"], kLeftAloneOrigin);
    write_file(game_file(name + ".toml"), "enabled = true");
    EXPECT_TRUE(load(name).settings.enabled) << name;
  }
}

}  // namespace
}  // namespace hdrlift::test
