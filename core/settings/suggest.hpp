#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hdrlift {

/// The candidate that `typed` is most likely a slip for, or nothing when none is close.
std::optional<std::string> closest(std::string_view typed, const std::vector<std::string>& candidates);

/// The message for a key, named with its section, that is not in the table.
std::string unknown_key_message(std::string_view name);
/// The message for a section that no key is in.
std::string unknown_section_message(std::string_view name);

/// Text that someone typed, in quotes, cut short and made safe to print.
std::string excerpt(std::string_view text);

}  // namespace hdrlift
