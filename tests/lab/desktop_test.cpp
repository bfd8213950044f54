// The layer on real compositors other than the lab's usual pair of Weston and a current Mesa.
#include "core/base/text.hpp"
#include "tests/lab/lab.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/pictures.hpp"

namespace hdrlift::test {
namespace {

constexpr const char* kOnlyTheSdrPicture =
    "HDRLIFT_SET=expand.method=none;expand.deband=false;output.dither=false";

class Desktops : public Lab {
 protected:
  static bool has(const std::string& compositor) {
    return run({"env", "LAB_COMPOSITOR=" + compositor, source_folder() / "scripts/lab", "ready"}).status == 0;
  }
};

// Debian 12's own lavapipe lists no colour space but sRGB.
TEST_F(Desktops, WithAnOldMesaWestonStillGetsHdr10) {
  const LabRun run =
      run_in_lab({"HDRLIFT=1", kOnlyTheSdrPicture, "LAB_PROGRAMS=host"}, test_game(color_sweep()));
  ASSERT_EQ(run.status, 0) << run.err;
  ASSERT_EQ(run.frames.size(), 3);
  for (const LabFrame& frame : run.frames) {
    EXPECT_EQ(frame.description.at("tf_named").at(0), kNamedPq);
    EXPECT_EQ(frame.description.at("primaries_named").at(0), kNamedBt2020);
    EXPECT_EQ(frame.description.at("mastering_luminance").at(1), 800);
    EXPECT_LT(largest_difference(frame.signal, exact_hdr10(color_sweep())) * 1023, 0.6);
  }
}

TEST_F(Desktops, WithAnOldMesaCalibrationDescribesItsWindowToo) {
  const LabRun run =
      run_in_lab({"LAB_PROGRAMS=host", "LAB_FRAMES=1-1"},
                 {"env", "LD_PRELOAD=" + (build_folder() / "tests/libscripted_input.so").string(),
                  "SCRIPTED_INPUT=Return Return Return", prefix() / "bin/hdrlift", "calibrate"});
  ASSERT_EQ(run.status, 0) << run.err;
  ASSERT_EQ(run.frames.size(), 1);
  EXPECT_EQ(run.frames[0].description.at("tf_named").at(0), kNamedPq);
  EXPECT_EQ(run.frames[0].description.at("max_cll").at(0), 800);
}

TEST_F(Desktops, KwinGetsWinesWhiteAtTheReferenceOfKwinrc) {
  if (!has("kwin")) GTEST_SKIP() << "run `LAB_COMPOSITOR=kwin scripts/lab setup`";
  write_file(config_folder().parent_path() / "kwinrc", "[Windows_HDR]\nReference=100\nMaxLuminance=300\n");
  const Image picture = color_sweep(128);
  std::vector<std::string> command = test_game(picture);
  std::filesystem::copy_file(command[0], scratch_folder() / "wine64-preloader");
  command[0] = scratch_folder() / "wine64-preloader";
  command.insert(command.end(), {"--frames", "30", "--sleep-ms", "100"});
  const LabRun run = run_in_lab({"HDRLIFT=1", kOnlyTheSdrPicture, "LAB_COMPOSITOR=kwin"}, command);
  ASSERT_FALSE(run.frames.empty()) << run.err;
  EXPECT_LT(largest_difference(run.frames.back().signal, exact_hdr10(picture, 100)) * 1023, 0.6);
  EXPECT_EQ(run.frames.back().description.at("mastering_luminance").at(1), 300);
}

TEST_F(Desktops, UnderGamescopeHdrIsOnWhicheverManifestIsFoundFirst) {
  if (!has("gamescope")) GTEST_SKIP() << "run `LAB_COMPOSITOR=gamescope scripts/lab setup`";
  const auto log_with = [](const std::string& folders) {
    return run({"env", "HDRLIFT=1", "LAB_COMPOSITOR=gamescope", "XDG_DATA_DIRS=" + folders,
                source_folder() / "scripts/lab", "run", "vkcube", "--wsi", "xlib", "--c", "2", "--width",
                "64", "--height", "64"})
        .err;
  };
  const std::string ours = prefix() / "share";
  EXPECT_PRED2(contains, log_with(ours + ":/usr/share"), "hdrlift: HDR is on");
  EXPECT_PRED2(contains, log_with("/usr/share:" + ours), "hdrlift: HDR is on");
}

}  // namespace
}  // namespace hdrlift::test
