#pragma once

#include "layer/tracking/copies.hpp"

/// How large copies are, so that they stay within hdrlift's share of video memory.
namespace hdrlift::tracking {

/// For one of `count` copies that are used in turn. Together they take no more than a 4K image of half floats
/// if they are `for_picture`, and else about a megabyte. Where `source` cannot be thinned on a queue with
/// these flags, each is as large as it is.
CopyForm copy_form(const GameImage& source, VkQueueFlags queue, bool for_picture, size_t count);

/// Whether a copy takes more than a thumbnail may.
bool is_large(const CopyForm& form);

}  // namespace hdrlift::tracking
