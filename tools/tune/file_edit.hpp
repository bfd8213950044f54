#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/settings/value.hpp"

namespace hdrlift::tune {

/// By the name of a key, its new value, or nothing to take the key away.
using Changes = std::map<std::string, std::optional<Value>>;

/// The changes that give a value.
std::vector<Assignment> assignments_in(const Changes& changes);

/// Changes a file of settings, and returns the changes that put it back. Comments stay. Throws Error.
Changes edit_file(const Path& file, const Changes& changes);

}  // namespace hdrlift::tune
