#pragma once

#include <string>
#include <vector>

#include "core/settings/value.hpp"
#include "tools/launch/traits.hpp"

/// The variables and the words with which `hdrlift run` starts a game. A choice that the user has made in the
/// caller's environment stays.
namespace hdrlift {

/// Turns the layer on with these settings, wherever it is installed.
Variables layer_variables(const std::vector<Assignment>& assignments);
/// Asks this game for a Wayland window.
Variables wayland_variables(const GameTraits& game);
Variables zink_variables();
/// Whether the caller's environment already sends OpenGL through Zink.
bool has_zink_chosen();

void set_variables(const Variables& variables);

/// For exec: pointers into `words`, and a null one.
std::vector<char*> argument_list(std::vector<std::string>& words);
/// The word as a shell needs it, in quotes if it has to be.
std::string shell_word(const std::string& word);

}  // namespace hdrlift
