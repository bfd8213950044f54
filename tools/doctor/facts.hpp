#pragma once

#include <string>
#include <vector>

#include "tools/doctor/checks.hpp"

/// What someone who reads a bug report needs to know of the system.
namespace hdrlift {

struct Examined {
  std::vector<Manifest> layers;
  Desktop desktop;
  std::vector<DesktopDisplay> displays;
  std::vector<Driver> drivers;
  std::vector<RunningGame> games;
};

/// Names, in the order of the report, each with any number of values.
using Facts = std::vector<std::pair<std::string, std::vector<std::string>>>;

Facts facts_for_report(const Examined& examined);

/// With `~` for the home folder, whose name is often the user's own.
std::string without_home(std::string text);

}  // namespace hdrlift
