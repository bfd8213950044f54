#pragma once

#include <string>
#include <string_view>

#include "core/image/capture.hpp"

namespace hdrlift {

/// One HTML page that needs no other file. `title` and the capture's settings may hold any text.
std::string report_page(const Capture& capture, std::string_view title);

}  // namespace hdrlift
