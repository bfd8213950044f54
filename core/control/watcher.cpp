#include "core/control/watcher.hpp"

#include <sys/stat.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include <algorithm>

#include "core/base/error.hpp"

namespace hdrlift {
namespace {

constexpr long kLookEveryNs = 200'000'000;
/// Something that never stops changing is reported after this many looks.
constexpr int kMostUnsettledLooks = 3;
constexpr int kMostFolderEntries = 1024;

int64_t nanoseconds(const timespec& time) {
  return int64_t{time.tv_sec} * 1'000'000'000 + time.tv_nsec;
}

/// By the clock that the kernel stamps files with.
int64_t now_ns() {
  timespec time{};
  clock_gettime(CLOCK_REALTIME_COARSE, &time);
  return nanoseconds(time);
}

struct Snapshot {
  uint64_t digest = 0;
  int64_t changed_ns = 0;

  /// Returns whether the path is a folder.
  bool add(const Path& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) return false;
    const std::string facts = strf("{} {} {} {} {}", status.st_dev, status.st_ino, status.st_size,
                                   nanoseconds(status.st_mtim), nanoseconds(status.st_ctim));
    digest += std::hash<std::string>()(facts);
    changed_ns = std::max(changed_ns, nanoseconds(status.st_ctim));
    return S_ISDIR(status.st_mode);
  }
};

Snapshot take_snapshot(const Path& path) {
  Snapshot snapshot;
  if (!snapshot.add(path)) return snapshot;
  std::error_code problem;
  std::filesystem::directory_iterator entry(path, problem);
  for (int count = 0; !problem && entry != end(entry) && count < kMostFolderEntries; ++count) {
    snapshot.add(entry->path());
    entry.increment(problem);
  }
  return snapshot;
}

}  // namespace

FileWatcher::FileWatcher()
    : timer_(timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC)), read_after_ns_(now_ns()) {
  const itimerspec period{.it_interval = {0, kLookEveryNs}, .it_value = {0, kLookEveryNs}};
  if (!timer_ || timerfd_settime(timer_.get(), 0, &period, nullptr) != 0) {
    throw Error("cannot watch the files of settings: {}", system_message(errno));
  }
}

void FileWatcher::watch(const std::vector<Path>& paths) {
  std::map<Path, Watched> next;
  for (const Path& path : paths) {
    if (const auto known = watched_.find(path); known != watched_.end()) {
      next.insert(*known);
      continue;
    }
    const Snapshot snapshot = take_snapshot(path);
    const bool may_be_unread = snapshot.changed_ns > read_after_ns_;
    next[path] = {.reported = may_be_unread ? ~snapshot.digest : snapshot.digest, .seen = snapshot.digest};
  }
  watched_ = std::move(next);
}

bool FileWatcher::changed() {
  uint64_t ticks = 0;
  if (read(timer_.get(), &ticks, sizeof ticks) < 0) return false;

  const int64_t start = now_ns();
  bool differs = false;
  bool settled = true;
  for (auto& [path, state] : watched_) {
    const uint64_t digest = take_snapshot(path).digest;
    differs |= digest != state.reported;
    settled &= digest == std::exchange(state.seen, digest);
  }
  unsettled_looks_ = differs ? unsettled_looks_ + 1 : 0;
  if (!differs || (!settled && unsettled_looks_ < kMostUnsettledLooks)) return false;

  for (auto& [path, state] : watched_) state.reported = state.seen;
  read_after_ns_ = start;
  unsettled_looks_ = 0;
  return true;
}

}  // namespace hdrlift
