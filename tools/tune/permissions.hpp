#pragma once

#include <string>
#include <vector>

#include "core/settings/value.hpp"

/// The values that the page may give. A key that names a file or holds a program's options would otherwise
/// let it read, write or run what it likes. The rules go by kind and section, so that they hold for new keys
/// too.
namespace hdrlift::tune {

/// Why the page cannot give this key a value. Empty when it can.
std::string lock_on(const Key& key);

/// The files that a path may be: those in the user's folder of settings, or in a folder in it, that are not
/// settings themselves and do not lead out of it.
std::vector<std::string> offered_files();

/// Reads a value that the page has sent. Throws Error, and a Refusal for one that is not permitted.
Value permitted_value(const Key& key, std::string_view text);

}  // namespace hdrlift::tune
