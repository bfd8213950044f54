#pragma once

#include <string>

#include "core/image/image.hpp"

namespace hdrlift {

/// A Portable Float Map, in this machine's byte order.
std::string encode_pfm(const Image& image);

}  // namespace hdrlift
