#pragma once

#include <atomic>
#include <map>
#include <thread>

#include "core/control/server.hpp"

namespace hdrlift::test {

/// A game with real settings and a real socket, on a thread of its own, whose one window shows a fixed frame.
class ScriptedGame : public Game {
 public:
  /// A captured frame is 2x1. Before, it is white and the light of code 128; after, 1000 and 100 nits.
  /// With a `capture_problem` there is none.
  explicit ScriptedGame(const std::string& executable, std::string capture_problem = "");
  ~ScriptedGame() override;

 private:
  GameStatus status() override;
  void set(const std::vector<std::string>& assignments) override;
  void unset(const std::vector<std::string>& keys) override;
  void capture(bool with_scene, CaptureHandler handler) override;
  void serve();

  GameIdentity identity_;
  std::string capture_problem_;
  SettingsLoader loader_{identity_};
  std::map<std::string, std::string> overrides_;
  std::vector<CaptureHandler> captures_;
  ControlServer server_{*this};
  std::atomic<bool> running_ = true;
  std::thread thread_{[this] { serve(); }};
};

}  // namespace hdrlift::test
