#include <gtest/gtest.h>
#include <unistd.h>

#include <map>

#include "tests/support/paths.hpp"

namespace hdrlift::test {
namespace {

/// Gives each test an empty home and an environment that no other test, and no user's settings, can reach.
class Isolation : public testing::EmptyTestEventListener {
 public:
  Isolation() {
    for (char** entry = environ; *entry; ++entry) {
      const std::string text = *entry;
      const std::string name = text.substr(0, text.find('='));
      if (!name.starts_with("HDRLIFT") && !name.starts_with("Steam"))
        kept_[name] = text.substr(name.size() + 1);
    }
    const std::string home = scratch_folder();
    // Compiled shaders are the one thing that tests share, because compiling them is slow.
    kept_["MESA_SHADER_CACHE_DIR"] = build_folder() / "shader-cache";
    kept_["HOME"] = home;
    kept_["HDRLIFT_DRM_FOLDER"] = home + "/drm";
    kept_["HDRLIFT_GROUP"] = home;
    kept_["XDG_CONFIG_HOME"] = home + "/config";
    kept_["XDG_CONFIG_DIRS"] = home + "/system-config";
    kept_["XDG_DATA_HOME"] = home + "/data";
    kept_["XDG_STATE_HOME"] = home + "/state";
    kept_["XDG_CACHE_HOME"] = home + "/cache";
    kept_["XDG_RUNTIME_DIR"] = home;
    kept_.erase("DISPLAY");
    kept_.erase("WAYLAND_DISPLAY");
  }

 private:
  void OnTestStart(const testing::TestInfo& /*test*/) override {
    std::filesystem::remove_all(scratch_folder());
    std::filesystem::create_directories(scratch_folder());
    clearenv();
    for (const auto& [name, value] : kept_) setenv(name.c_str(), value.c_str(), 1);
  }

  void OnTestEnd(const testing::TestInfo& /*test*/) override {
    std::filesystem::remove_all(scratch_folder());
  }

  std::map<std::string, std::string> kept_;
};

}  // namespace
}  // namespace hdrlift::test

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  testing::UnitTest::GetInstance()->listeners().Append(new hdrlift::test::Isolation);
  return RUN_ALL_TESTS();
}
