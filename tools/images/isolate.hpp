#pragma once

#include <functional>
#include <optional>
#include <string>

namespace hdrlift {

/// Runs `work` in a child process, for a decoder that may crash on a damaged file. Gives its result, throws
/// its exception as an Error, and gives nothing when it crashed or ran for minutes.
std::optional<std::string> run_isolated(const std::function<std::string()>& work);

}  // namespace hdrlift
