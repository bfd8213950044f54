#include "tests/support/paths.hpp"

#include <unistd.h>

namespace hdrlift::test {

Path source_folder() {
  return HDRLIFT_SOURCE_DIR;
}

Path build_folder() {
  return HDRLIFT_BUILD_DIR;
}

std::optional<Path> shared_data(const Path& name) {
  const Path path = source_folder().parent_path() / "shared/data" / name;
  return std::filesystem::exists(path) ? std::optional(path) : std::nullopt;
}

Path scratch_folder() {
  static const Path folder = Path("/tmp") / ("hdrlift-test-" + std::to_string(getpid()));
  return folder;
}

}  // namespace hdrlift::test
