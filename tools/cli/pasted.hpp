#pragma once

#include "tools/cli/command.hpp"

/// Command lines as they arrive from a web page or a launcher's box for options.
namespace hdrlift {

using Words = std::vector<std::string>;

/// Parts the words that no-break spaces hold together, where one of the two is the command or an option.
Words split_at_hard_spaces(const Words& words);

/// "--set" for a word that starts with long dashes, or with too few, and is one of `options`; "--" for long
/// dashes alone. Any other word is returned as it is.
std::string with_plain_dashes(const std::string& word, const std::vector<Option>& options);

struct CommandLine {
  /// For the command's parser.
  Words own;
  /// Another program's command line, for a command that takes one, with its NAME=VALUE words first.
  Words verbatim;
};

/// Divides the words after the command's name, and repairs the command's own.
CommandLine divide_words(const Command& command, const Words& words);

}  // namespace hdrlift
