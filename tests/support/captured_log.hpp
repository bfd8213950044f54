#pragma once

#include <string>

#include "core/base/files.hpp"

namespace hdrlift::test {

/// Holds what any thread writes to stderr, for as long as it lives. GoogleTest's capture has to end to be
/// read, and so misses a line that comes just then.
class CapturedLog {
 public:
  CapturedLog();
  ~CapturedLog();
  CapturedLog(const CapturedLog&) = delete;
  CapturedLog& operator=(const CapturedLog&) = delete;

  /// The whole lines that have come since the last call.
  std::string take();

 private:
  FileDescriptor original_, file_;
  off_t taken_ = 0;
};

}  // namespace hdrlift::test
