#include "tests/control/scripted_game.hpp"

#include <poll.h>

#include <cmath>

#include "core/settings/value.hpp"

namespace hdrlift::test {

ScriptedGame::ScriptedGame(const std::string& executable, std::string capture_problem)
    : identity_(identify_game(executable, {})), capture_problem_(std::move(capture_problem)) {}

ScriptedGame::~ScriptedGame() {
  running_ = false;
  thread_.join();
}

GameStatus ScriptedGame::status() {
  std::vector<std::string> overrides;
  overrides.reserve(overrides_.size());
  for (const auto& [name, assignment] : overrides_) overrides.push_back(assignment);
  const WindowStatus window{
      .mode = "expand",
      .size = {2, 1},
      .game_format = "B8G8R8A8_SRGB",
      .output_format = "HDR10",
      .display = {.display = {.peak_nits = 800}, .sources = {.peak = "compositor"}},
      .frames = 7,
      .gpu_ms = 0.25,
      .reached = Reached{203, 48},
      .scene =
          SceneStatus{.image = "rgba16f-2x1-1",
                      .flipped = true,
                      .explains = 0.97,
                      .candidates = {{"rgba16f-2x1-1"}, {"rgba16f-2x1-2", 0.41, "it explains too little"}}}};
  return {identity_, loader_.load(overrides), {window}};
}

void ScriptedGame::set(const std::vector<std::string>& assignments) {
  for (const std::string& text : assignments) overrides_[parse_assignment(text, {}).key->name] = text;
}

void ScriptedGame::unset(const std::vector<std::string>& keys) {
  for (const std::string& key : keys) overrides_.erase(key);
}

void ScriptedGame::capture(bool /*with_scene*/, CaptureHandler handler) {
  captures_.push_back(std::move(handler));
}

void ScriptedGame::serve() {
  Capture frame{.before = Image({2, 1}, grey(203)), .after = Image({2, 1}, grey(1000))};
  frame.before.at(1, 0) = grey(203 * std::pow(128 / 255.0, 2.2));
  frame.after.at(1, 0) = grey(100);
  while (running_) {
    pollfd waiting{.fd = server_.descriptor(), .events = POLLIN};
    if (poll(&waiting, 1, 20) == 1) server_.serve();
    for (const CaptureHandler& handler : std::exchange(captures_, {})) {
      handler(capture_problem_.empty() ? &frame : nullptr, capture_problem_);
    }
  }
}

}  // namespace hdrlift::test
