#pragma once

namespace hdrlift {

/// The release, such as "0.1.0".
const char* version();

}  // namespace hdrlift
