#pragma once

#include <string>

#include "tests/harness/game.hpp"

/// What following a game's images costs. Each part prints its figures beside their targets.
namespace hdrlift::test {

/// Starts a Vulkan 1.3 game on a simulated display. Without `settings`, hdrlift is not loaded.
Game start_game(const char* settings, GameOptions options = {});
void print_figure(const std::string& what, const std::string& figure, const std::string& target, bool met);

void report_hooks();
void report_recording_time();
void report_video_memory();

}  // namespace hdrlift::test
