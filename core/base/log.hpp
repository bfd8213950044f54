#pragma once

#include "core/base/text.hpp"

/// The log, set up on first use from HDRLIFT_LOG and HDRLIFT_LOG_FILE. Any thread may write. Nothing here
/// throws: a line that cannot be written is dropped.
namespace hdrlift::log {

/// `status` is the line that says what the layer does with a window. It shows by default, as warnings do.
enum class Level { debug, info, status, warning, error };

void write(Level level, fmt::string_view pattern, fmt::format_args arguments) noexcept;

template <typename... Args>
void debug(fmt::format_string<Args...> pattern, Args&&... arguments) noexcept {
  write(Level::debug, pattern, fmt::make_format_args(arguments...));
}
template <typename... Args>
void info(fmt::format_string<Args...> pattern, Args&&... arguments) noexcept {
  write(Level::info, pattern, fmt::make_format_args(arguments...));
}
template <typename... Args>
void status(fmt::format_string<Args...> pattern, Args&&... arguments) noexcept {
  write(Level::status, pattern, fmt::make_format_args(arguments...));
}
template <typename... Args>
void warning(fmt::format_string<Args...> pattern, Args&&... arguments) noexcept {
  write(Level::warning, pattern, fmt::make_format_args(arguments...));
}
template <typename... Args>
void error(fmt::format_string<Args...> pattern, Args&&... arguments) noexcept {
  write(Level::error, pattern, fmt::make_format_args(arguments...));
}

}  // namespace hdrlift::log
