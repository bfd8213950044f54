#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hdrlift {

/// The bytes of each hex dump in a text, in order. It knows the styles of edid-decode, xrandr, the X server's
/// log, xxd, `hexdump -C` and C arrays. A dump goes on over blank lines, and ends at a line of anything else.
std::vector<std::string> hex_dumps(std::string_view text);

}  // namespace hdrlift
