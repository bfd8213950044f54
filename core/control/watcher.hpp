#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "core/base/files.hpp"

namespace hdrlift {

/// Notices that files have changed, within a second. One thread at a time may call it.
///
/// It compares what `stat` says, five times a second. inotify would need a watch on every folder and link on
/// the way to each file, misses changes on network mounts, and is often used up by the time a game starts.
class FileWatcher {
 public:
  /// Make it before the files are first read, so that a change before `watch` is not lost. Throws Error.
  FileWatcher();

  /// Replaces the list. A path need not exist, links are followed, and a folder stands for what is in it.
  /// A new path that changed a moment ago is reported once, in case that was after it was read.
  void watch(const std::vector<Path>& paths);
  /// Readable when `changed` should be called.
  int descriptor() const { return timer_.get(); }
  /// Whether to read the files again. It waits for a change to settle, so as not to catch a save half done.
  bool changed();

 private:
  struct Watched {
    /// Digests of the state at the last report, and at the last look.
    uint64_t reported = 0;
    uint64_t seen = 0;
  };

  FileDescriptor timer_;
  std::map<Path, Watched> watched_;
  /// A time before the owner last read the files.
  int64_t read_after_ns_ = 0;
  int unsettled_looks_ = 0;
};

}  // namespace hdrlift
