#pragma once

#include <string_view>

namespace hdrlift::tracking {

/// Whether a device extension is known to change no image's layout or contents behind the tracker's back.
bool is_known_extension(std::string_view name);

}  // namespace hdrlift::tracking
