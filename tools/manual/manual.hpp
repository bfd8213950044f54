#pragma once

#include <string>
#include <vector>

#include "tools/cli/command.hpp"

/// Everything that is written from the table of keys and the table of commands.
namespace hdrlift {

/// Every key at its default, in a comment.
std::string default_config();
/// Markdown.
std::string key_reference();
std::string command_reference(const std::vector<Command>& commands);
std::string man_page(const std::vector<Command>& commands);

std::string bash_completion(const std::vector<Command>& commands);
std::string zsh_completion(const std::vector<Command>& commands);
std::string fish_completion(const std::vector<Command>& commands);

}  // namespace hdrlift
