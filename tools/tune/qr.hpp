#pragma once

#include <string>
#include <vector>

namespace hdrlift::tune {

/// The rows of a QR code with its quiet zone: '#' is dark, and ' ' is light.
std::vector<std::string> qr_rows(const std::string& text);

/// The code in block characters. It sets both colours, since many phones read only dark on light.
std::string qr_for_terminal(const std::string& text, bool colors);

}  // namespace hdrlift::tune
