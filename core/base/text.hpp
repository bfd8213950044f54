#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <vector>

namespace hdrlift {

/// The one place where fmt's implementation is compiled. Call `strf`.
std::string format_arguments(fmt::string_view pattern, fmt::format_args arguments);

/// Formats as fmt::format does, whatever the game has made the locale.
template <typename... Args>
std::string strf(fmt::format_string<Args...> pattern, Args&&... arguments) {
  return format_arguments(pattern, fmt::make_format_args(arguments...));
}

std::string_view trim(std::string_view text);
/// Lowers ASCII letters only.
std::string lower(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
/// Replaces control characters, so that text from outside cannot forge a log line or drive a terminal.
std::string printable(std::string_view text);

}  // namespace hdrlift
