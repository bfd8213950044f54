#pragma once

#include <string>
#include <vector>

#include "tools/tune/subject.hpp"

/// What `hdrlift status` says, in a player's words. Text between backticks is a command.
namespace hdrlift::tune {

struct Verdict {
  /// "on", "off" or "idle".
  std::string tone;
  std::string headline;
  std::string detail;
  /// What to do, when HDR is off.
  std::string fix;
  /// Of a window: in a few words, and the rest for those who ask.
  std::string facts;
  std::vector<std::string> details;
  std::vector<std::string> problems;
};

/// The window that is captured: the largest of those that hdrlift draws, or else the largest. Null with none.
const WindowStatus* main_window(const GameStatus& status);

std::string title_of(const Subject& subject);
Verdict verdict_on(const Subject& subject);
/// Where a key's value comes from.
std::string source_of(const Subject& subject, const std::string& name);

}  // namespace hdrlift::tune
