#pragma once

#include <optional>

#include "core/base/files.hpp"

namespace hdrlift::test {

Path source_folder();
Path build_folder();
/// A file or folder of outside test data, in `../shared/data`. A test that finds none skips.
std::optional<Path> shared_data(const Path& name);
/// An empty folder of the running test's own. It is also the test's home and holds its XDG folders.
Path scratch_folder();

}  // namespace hdrlift::test
