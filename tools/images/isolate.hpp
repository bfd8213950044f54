#pragma once

#include <functional>
#include <optional>

#include "tools/images/source_image.hpp"

namespace hdrlift {

/// Runs `decode` in a child process, since a decoder may crash on a damaged file. Gives its result, and
/// throws its exception as an Error. Gives nothing when it crashed, ran for minutes, or took far more memory
/// than a picture at the limit needs.
std::optional<SourceImage> decode_isolated(const std::function<SourceImage()>& decode,
                                           const SizeLimit& limit);

}  // namespace hdrlift
