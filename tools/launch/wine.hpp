#pragma once

#include "tools/launch/binary.hpp"
#include "tools/launch/script.hpp"
#include "tools/launch/traits.hpp"

/// Knows Wine, Proton and umu by their content, whatever their files are called.
namespace hdrlift {

/// Whether a word names a file that only Windows or Wine can run.
bool is_windows_program(std::string_view word);

/// A Windows game whose Wine has not been found.
GameTraits unknown_wine();
/// Nothing when the program is not Wine's loader.
std::optional<GameTraits> judge_wine(const Binary& program, const Scope& scope);
/// Nothing when the script, which starts with `text`, is neither Proton nor umu.
std::optional<GameTraits> judge_proton(const Path& script, std::string_view text, const Scope& scope);

}  // namespace hdrlift
