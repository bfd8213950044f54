#include "layer/tracking/safety_net.hpp"

#include <gtest/gtest.h>

namespace hdrlift::test {
namespace {

using tracking::SafetyNet;
using namespace std::chrono_literals;

Path net_file() {
  return state_folder() / "scene" / "game";
}

/// Runs a start that reads for `lifetime`, and then ends with `ending`, in a process of its own.
template <typename Ending>
void play_for(std::chrono::seconds lifetime, Ending ending) {
  const Path file = net_file();
  const auto start = [&] {
    SafetyNet net(file);
    const SafetyNet::Clock::time_point began = SafetyNet::Clock::now();
    net.reading(began);
    net.alive(began + lifetime);
    ending(0);
  };
  EXPECT_EXIT(start(), testing::ExitedWithCode(0), "");
}

TEST(SafetyNetDeathTest, OnlyStartsThatEndEarlyAndAbruptlyCount) {
  const auto trips = [](std::chrono::seconds lifetime, auto ending) {
    std::filesystem::remove(net_file());
    play_for(lifetime, ending);
    play_for(lifetime, ending);
    return SafetyNet(net_file()).obstacle() != nullptr;
  };
  EXPECT_TRUE(trips(19s, std::_Exit));
  EXPECT_FALSE(trips(20s, std::_Exit));
  EXPECT_FALSE(trips(1s, std::exit)) << "a game may call exit() with its device alive";
}

}  // namespace
}  // namespace hdrlift::test
