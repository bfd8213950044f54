#include "core/control/watcher.hpp"

#include <gtest/gtest.h>
#include <poll.h>

#include <chrono>
#include <fstream>
#include <thread>

#include "tests/support/paths.hpp"

namespace hdrlift::test {
namespace {

/// Counts the watcher's looks and not time, so that a busy machine changes nothing. Four are under a second.
bool notices(FileWatcher& watcher, int looks = 4) {
  while (looks-- > 0) {
    pollfd waiting{.fd = watcher.descriptor(), .events = POLLIN};
    EXPECT_EQ(poll(&waiting, 1, 10000), 1);
    if (watcher.changed()) return true;
  }
  return false;
}

/// Leaves the watcher with nothing to report, though the files were written a moment ago.
void start(FileWatcher& watcher, const Path& path) {
  watcher.watch({path});
  notices(watcher, 1);
  EXPECT_FALSE(notices(watcher, 2));
}

TEST(FileWatcher, FollowsAFileFromBeforeItsFolderExistsUntilItIsRemoved) {
  const Path file = scratch_folder() / "a/b/config.toml";
  FileWatcher watcher;
  watcher.watch({file});
  EXPECT_FALSE(notices(watcher, 2));
  write_file(file, "made");
  EXPECT_TRUE(notices(watcher));
  write_file(file, "same");  // By rename, and of the same size.
  EXPECT_TRUE(notices(watcher));
  std::ofstream(file) << "over";
  EXPECT_TRUE(notices(watcher));
  std::filesystem::remove(file);
  EXPECT_TRUE(notices(watcher));
  EXPECT_FALSE(notices(watcher, 2));
}

TEST(FileWatcher, FollowsALinkInAFolderToItsTarget) {
  const Path target = scratch_folder() / "dotfiles/game.toml";
  const Path folder = scratch_folder() / "games";
  write_file(target, "old");
  std::filesystem::create_directory(folder);
  std::filesystem::create_symlink(target, folder / "game.toml");
  FileWatcher watcher;
  start(watcher, folder);
  write_file(target, "new");
  EXPECT_TRUE(notices(watcher));
}

TEST(FileWatcher, WaitsOutAnEditorThatMovesTheFileAsideFirst) {
  const Path file = scratch_folder() / "config.toml";
  write_file(file, "old");
  FileWatcher watcher;
  start(watcher, file);
  std::filesystem::rename(file, file.string() + "~");
  EXPECT_FALSE(notices(watcher, 1));
  write_file(file, "new");
  EXPECT_TRUE(notices(watcher));
}

TEST(FileWatcher, KeepsAChangeMadeBetweenReadingAndWatching) {
  const Path file = scratch_folder() / "config.toml";
  FileWatcher watcher;
  std::this_thread::sleep_for(std::chrono::milliseconds(50));  // Past a tick of the clock that stamps files.
  write_file(file, "unread");
  watcher.watch({file});
  EXPECT_TRUE(notices(watcher));
}

}  // namespace
}  // namespace hdrlift::test
