#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/settings/identity.hpp"

namespace hdrlift {

/// A running program, as /proc shows it. One that has ended, or is closed to the caller, has nothing to show.
struct Process {
  int pid = 0;

  /// As it was when the program started. Empty counts as not set.
  std::optional<std::string> variable(const std::string& name) const;
  /// Whether the path of one of its libraries holds one of these.
  bool has_loaded(std::initializer_list<std::string_view> parts) const;
  /// Only the executable's name is filled in.
  GameIdentity identity() const;
};

/// Those of the calling user, but for the caller, by process id.
std::vector<Process> own_processes();

}  // namespace hdrlift
