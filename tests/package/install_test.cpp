#include <gtest/gtest.h>

#include <set>

#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

// The tarball's scripts, on a tarball of stand-in files. scripts/test-packages tries the real packages.
namespace hdrlift::test {
namespace {

namespace fs = std::filesystem;

const Path kManifest = "vulkan/implicit_layer.d/hdrlift.x86.json";

Path unpack(const std::string& name, const std::string& extra_file) {
  Path folder = scratch_folder() / "downloads" / name;
  write_file(folder / "bin/hdrlift", name);
  fs::permissions(folder / "bin/hdrlift", fs::perms::owner_all);
  write_file(folder / "lib/hdrlift/x86/libhdrlift.so", name);
  write_file(folder / "share" / kManifest, R"({"library_path": "../../../lib/hdrlift/x86/libhdrlift.so"})");
  write_file(folder / "share/applications/hdrlift.desktop", "[Desktop Entry]\nExec=hdrlift tune\n");
  write_file(folder / "share/hdrlift" / extra_file, name);
  fs::copy(source_folder() / "packaging/install", folder);
  fs::copy(source_folder() / "packaging/hdrlift-uninstall", folder / "bin");
  return folder;
}

std::set<Path> files_outside_downloads() {
  std::set<Path> files;
  for (const auto& entry : fs::recursive_directory_iterator(scratch_folder())) {
    const Path name = entry.path().lexically_relative(scratch_folder());
    if (entry.is_regular_file() && *name.begin() != "downloads") files.insert(name);
  }
  return files;
}

TEST(Tarball, UninstallingLeavesExactlyTheUsersFiles) {
  unsetenv("XDG_DATA_HOME");
  const std::set<Path> own{"config/hdrlift/config.toml", ".local/bin/other",
                           ".local/share/hdrlift/my look.cube",
                           ".local/share/vulkan/implicit_layer.d/other.json"};
  for (const Path& file : own) write_file(scratch_folder() / file, "mine");

  ASSERT_EQ(run({unpack("one", "a.toml") / "install"}).status, 0);
  EXPECT_PRED2(contains, read_file(scratch_folder() / ".local/share" / kManifest, 999).value(),
               "\"../../../lib");
  ASSERT_EQ(run({scratch_folder() / ".local/bin/hdrlift-uninstall"}).status, 0);
  EXPECT_EQ(files_outside_downloads(), own);
}

TEST(Tarball, AnUpgradeDropsOldFilesAndLeavesAnOpenLibraryAlone) {
  const Path prefix = scratch_folder() / ".local";
  ASSERT_EQ(run({unpack("one", "old.toml") / "install"}).status, 0);
  fs::create_hard_link(prefix / "lib/hdrlift/x86/libhdrlift.so", scratch_folder() / "open");
  ASSERT_EQ(run({unpack("two", "new.toml") / "install"}).status, 0);
  EXPECT_FALSE(fs::exists(prefix / "share/hdrlift/old.toml"));
  EXPECT_EQ(read_file(prefix / "lib/hdrlift/x86/libhdrlift.so", 9), "two");
  EXPECT_EQ(read_file(scratch_folder() / "open", 9), "one");
}

TEST(Tarball, AnotherPrefixGetsAManifestWhereTheLoaderLooks) {
  const Path prefix = scratch_folder() / R"(my "games" & \tools)";
  ASSERT_EQ(run({unpack("one", "a.toml") / "install", "--prefix", prefix}).status, 0);
  const Finished read =
      run({"/usr/bin/python3", "-c", "import json, sys; print(json.load(open(sys.argv[1]))['library_path'])",
           scratch_folder() / "data" / kManifest});
  EXPECT_EQ(read.out, (prefix / "lib/hdrlift/x86/libhdrlift.so\n").string()) << read.err;
  // As the Desktop Entry Specification has it under "The Exec key".
  EXPECT_EQ(read_file(scratch_folder() / "data/applications/hdrlift.desktop", 999),
            "[Desktop Entry]\nExec=\"" + scratch_folder().string() +
                R"(/my \\"games\\" & \\\\tools/bin/hdrlift" tune)" + "\n");
  ASSERT_EQ(run({prefix / "bin/hdrlift-uninstall"}).status, 0);
  EXPECT_EQ(files_outside_downloads(), std::set<Path>());
}

TEST(Tarball, MistakesChangeNothing) {
  const Path folder = unpack("one", "a.toml");
  EXPECT_PRED2(contains, run({folder / "install", "--prefix"}).err, "needs a folder");
  EXPECT_PRED2(contains, run({folder / "install", "--prefix", folder}).err, "tarball itself");
  EXPECT_PRED2(contains, run({folder / "bin/hdrlift-uninstall"}).err, "nothing is installed");
  EXPECT_EQ(files_outside_downloads(), std::set<Path>());
}

}  // namespace
}  // namespace hdrlift::test
