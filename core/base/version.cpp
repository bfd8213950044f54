#include "core/base/version.hpp"

namespace hdrlift {

const char* version() {
  return HDRLIFT_VERSION;
}

}  // namespace hdrlift
