#include <gtest/gtest.h>

#include "core/base/error.hpp"
#include "core/control/client.hpp"
#include "tests/control/scripted_game.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/tune/server.hpp"

namespace hdrlift::test {
namespace {

using nlohmann::json;

Path game_file() {
  return config_folder() / "games/quake.toml";
}

std::string text_of(const Path& file) {
  return read_file(file, 1 << 16).value_or("");
}

/// As the game itself has it.
std::optional<double> live_strength() {
  return running_games().at(0).status.settings.settings.expand.strength;
}

/// A page that has chosen a subject.
class Page {
 public:
  explicit Page(const std::string& title) : id_(server.id_of(title)) {}

  json order(const std::string& name, json body = json::object()) const {
    body["subject"] = id_;
    return server.order(name, body);
  }
  json set(const std::string& key, const std::string& value, bool continues = false) const {
    return order("set", {{"values", {{key, value}}}, {"continues", continues}})["subject"];
  }
  json setting(const std::string& key) const { return order("state")["subject"]["values"][key]; }

  TuneServer server;

 private:
  std::string id_;
};

TEST(Tuning, ListsRunningGamesThenFilesThenAllGames) {
  write_file(config_folder() / "games/620.toml", "");
  write_file(config_folder() / "games/<b>\xff.toml", "enabled = maybe");
  write_file(game_file(), "");
  const ScriptedGame game("quake");
  const json subjects = TuneServer().order("state", json::object())["subjects"];
  std::vector<std::string> titles;
  for (const json& subject : subjects) titles.push_back(subject["title"]);
  EXPECT_EQ(titles, (std::vector<std::string>{"quake", "Steam app 620", "_b__", "All games"}));
  EXPECT_EQ(subjects[0]["headline"], "HDR is on");
  EXPECT_EQ(subjects[1]["headline"], "Not running");
  EXPECT_EQ(subjects[2]["problems"].size(), 1U);
}

TEST(Tuning, EveryKeyOfTheTableIsOnThePageAndTakesItsOwnValueBack) {
  const Page page("All games");
  const json keys = json::parse(page.server.get("api/setup").body)["keys"];
  ASSERT_EQ(keys.size(), all_keys().size());
  const json before = page.order("state")["subject"]["values"];
  for (const json& key : keys) {
    const std::string name = key["name"];
    if (!key["lock"].get<std::string>().empty()) continue;
    EXPECT_EQ(page.set(name, before[name]["value"])["values"][name]["value"], before[name]["value"]);
  }
}

TEST(Tuning, AChangeReachesTheGameAndADragIsUndoneAsOne) {
  const ScriptedGame game("quake");
  const Page page("quake");
  page.set("expand.strength", "0.5");
  page.set("expand.strength", "1.5");
  EXPECT_EQ(page.set("expand.strength", "2", true)["unsaved"], json{"expand.strength"});
  EXPECT_EQ(live_strength(), 2);
  EXPECT_PRED2(contains,
               page.server.post("api/set", R"({"subject":"all","values":{"expand.strength":"9"}})").body,
               "out of range");
  page.order("undo");
  EXPECT_EQ(live_strength(), 0.5);
  EXPECT_EQ(page.order("undo")["subject"]["canUndo"], false);
  EXPECT_EQ(live_strength(), std::nullopt);
  EXPECT_FALSE(std::filesystem::exists(game_file()));
}

TEST(Tuning, SavingKeepsCommentsLeavesTheViewOutAndCanBeUndone) {
  const std::string original = "# mine\n[expand]\nstrength = 0.5  # calm\n";
  write_file(game_file(), original);
  const ScriptedGame game("quake");
  const Page page("quake");
  page.set("expand.strength", "2");
  page.set("expand.deband", "false");
  page.set("output.view", "split");
  EXPECT_EQ(page.order("save")["subject"]["unsaved"], json::array());
  EXPECT_EQ(text_of(game_file()), "# mine\n[expand]\nstrength = 2  # calm\ndeband = false\n");
  EXPECT_EQ(page.setting("expand.strength")["source"], "saved for this game");

  page.order("undo");
  EXPECT_EQ(text_of(game_file()), original);
  EXPECT_EQ(live_strength(), 2);
}

TEST(Tuning, SavingForAllTakesTheKeyOutOfTheGamesFile) {
  write_file(game_file(), "expand.strength = 0.5\nexpand.deband = false\n");
  const ScriptedGame game("quake");
  const Page page("quake");
  page.set("expand.strength", "2");
  page.order("save", {{"forAll", true}});
  EXPECT_PRED2(contains, text_of(config_folder() / "config.toml"), "strength = 2");
  EXPECT_EQ(text_of(game_file()), "expand.deband = false\n");
  EXPECT_EQ(page.setting("expand.strength")["source"], "saved for all games");

  page.order("undo");
  EXPECT_FALSE(contains(text_of(config_folder() / "config.toml"), "strength"));
  EXPECT_PRED2(contains, text_of(game_file()), "strength = 0.5");
}

TEST(Tuning, ResetGoesBackByOneSource) {
  write_file(config_folder() / "config.toml", "expand.hud_brightness = 2\n");
  write_file(game_file(), "expand.hud_brightness = 0.5\n");
  const Page page("quake");
  const std::string key = "expand.hud_brightness";
  const auto reset = [&] { return page.order("reset", {{"key", key}})["subject"]["values"][key]["value"]; };
  page.set(key, "3");
  EXPECT_EQ(reset(), "0.5");
  EXPECT_EQ(reset(), "2");
  page.order("save");
  EXPECT_EQ(text_of(game_file()), "");
  EXPECT_EQ(reset(), "1");
  page.order("save");
  EXPECT_PRED2(contains, text_of(game_file()), "hud_brightness = 1");
  EXPECT_EQ(text_of(config_folder() / "config.toml"), "expand.hud_brightness = 2\n");
}

TEST(Tuning, AKeyThatSharesItsLineIsResetWithoutHarmToTheOthers) {
  write_file(game_file(), "expand = { strength = 2, deband = false }\n");
  const Page page("quake");
  page.order("reset", {{"key", "expand.strength"}});
  page.order("save");
  EXPECT_EQ(text_of(game_file()), "expand = { strength = \"auto\", deband = false }\n");
}

TEST(Tuning, ABrokenFileIsLeftAloneAndTheChangesStay) {
  const ScriptedGame game("quake");
  const Page page("quake");
  page.set("expand.strength", "2");
  write_file(game_file(), "[expand\n");
  EXPECT_THROW(page.order("save"), Error);
  EXPECT_EQ(text_of(game_file()), "[expand\n");
  EXPECT_EQ(live_strength(), 2);
}

TEST(Tuning, SaysWhenAVariableWillOutrankWhatWasSaved) {
  setenv("HDRLIFT_SET", "expand.strength=0.5", 1);
  const ScriptedGame game("quake");
  unsetenv("HDRLIFT_SET");
  const Page page("quake");
  page.set("expand.strength", "2");
  EXPECT_PRED2(contains, page.order("save")["message"], "comes from HDRLIFT_SET");
  EXPECT_EQ(live_strength(), 2);
}

TEST(Tuning, AGameWithAnotherHomeWritesItsOwnFile) {
  const std::string own_home = *environment("XDG_CONFIG_HOME");
  setenv("XDG_CONFIG_HOME", (scratch_folder() / "sandbox").c_str(), 1);
  const Path file = game_file();
  write_file(file, "expand.strength = 0.5\n");
  const ScriptedGame game("quake");
  setenv("XDG_CONFIG_HOME", own_home.c_str(), 1);
  const Page page("quake");
  page.set("expand.strength", "2");
  page.order("save", {{"forAll", true}});
  EXPECT_EQ(text_of(file), "expand.strength = 2\n");
  EXPECT_EQ(live_strength(), 2);
  page.order("undo");
  EXPECT_EQ(text_of(file), "expand.strength = 0.5\n");
}

TEST(Tuning, ChangesOutliveTheGameUntilTheyAreSaved) {
  std::optional<ScriptedGame> game(std::in_place, "quake");
  const Page page("quake");
  page.set("expand.strength", "2");
  game.reset();
  EXPECT_EQ(page.order("state")["subject"]["headline"], "Not running");
  page.order("save");
  EXPECT_PRED2(contains, text_of(game_file()), "strength = 2");
}

}  // namespace
}  // namespace hdrlift::test
