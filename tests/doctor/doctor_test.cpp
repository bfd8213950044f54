#include <gtest/gtest.h>

#include "core/base/text.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/doctor/checks.hpp"

namespace hdrlift::test {
namespace {

/// One line for each finding, after checking that each that needs a fix has one.
std::string lines(const Findings& findings) {
  std::string text;
  for (const Finding& finding : findings) {
    const bool ok = finding.level == Finding::Level::ok;
    EXPECT_EQ(finding.fix.empty(), ok) << finding.text;
    text += strf("{}: {} {}\n",
                 ok                                         ? "ok"
                 : finding.level == Finding::Level::warning ? "warn"
                                                            : "fail",
                 finding.text, finding.fix);
  }
  return text;
}

std::vector<Manifest> install(const std::string& name, const std::string& library) {
  const Path folder = scratch_folder() / "layers";
  write_file(folder / (name + ".json"),
             strf(R"({{"layer": {{"name": "{}", "library_path": "{}", "enable_environment": {{"ON": "1"}},
                                 "disable_environment": {{"OFF": "1"}}}}}})",
                  name, library));
  return read_manifests({folder});
}

TEST(Doctor, FindsAMissingLayerAMissingLibraryAndTheWrongArchitecture) {
  EXPECT_PRED2(contains, lines(check_layer({}, {})), "fail: the layer for 64-bit games is not installed");
  install("VK_LAYER_HDRLIFT_x86_64", "./gone.so");
  const std::string found = lines(check_layer(install("VK_LAYER_HDRLIFT_x86", "/proc/self/exe"), {}));
  EXPECT_PRED2(contains, found, "layers/gone.so, which cannot be read");
  EXPECT_PRED2(contains, found, "is not a 32-bit library");
}

TEST(Doctor, FindsVariablesThatTurnTheLayerOff) {
  setenv("HDRLIFT_DISABLE", "1", 1);
  setenv("VK_LOADER_LAYERS_DISABLE", "a,~implicit~", 1);
  EXPECT_PRED2(contains, lines(check_layer({}, {})), "fail: HDRLIFT_DISABLE");
  EXPECT_PRED2(contains, lines(check_layer({}, {})), "fail: VK_LOADER_LAYERS_DISABLE");
}

TEST(Doctor, WarnsOfAConflictingLayerOnlyWhileItIsOn) {
  const auto check = [] { return lines(check_other_layers(install("VK_LAYER_hdr_wsi", "lib.so"))); };
  EXPECT_PRED2(contains, check(), "ok:");
  setenv("ON", "1", 1);
  EXPECT_PRED2(contains, check(), "start it with OFF=1");
  setenv("OFF", "1", 1);
  EXPECT_PRED2(contains, check(), "ok:");
}

TEST(Doctor, JudgesTheDriversThatGamesWouldUse) {
  const Driver old{.device = "Old", .is_mesa = true, .major = 25, .minor = 0, .has_hdr_extensions = true};
  const Driver current{.device = "New", .is_mesa = true, .major = 25, .minor = 1};
  const Driver cpu{.device = "CPU", .is_mesa = true, .major = 26, .is_software = true};
  EXPECT_PRED2(contains, lines(check_drivers({})), "fail:");
  EXPECT_PRED2(contains, lines(check_drivers({old, cpu})), "fail: Old");
  EXPECT_PRED2(contains, lines(check_drivers({{.device = "Other"}})), "fail: Other");
  EXPECT_PRED2(contains, lines(check_drivers({{.device = "Other"}, current})), "warn: Other");
  EXPECT_EQ(lines(check_drivers({current, cpu})), "ok: New,  \n");
}

TEST(Doctor, ADriverWithNoHdrColourSpaceWillDoWhereTheCompositorTakesHdr10) {
  EXPECT_PRED2(contains, lines(check_drivers({{.device = "Other"}}, true)), "warn: Other");
}

TEST(Doctor, InsideGamescopeLooksForItsLayer) {
  setenv("GAMESCOPE_WAYLAND_DISPLAY", "unused", 1);
  const auto check = [] {
    return lines(check_gamescope({}, install("VK_LAYER_FROG_gamescope_wsi_x86_64", "a.so")));
  };
  EXPECT_PRED2(contains, lines(check_gamescope({}, {})),
               "fail: its Vulkan layer, through which games get HDR, is not");
  EXPECT_PRED2(contains, check(), "fail: its Vulkan layer, through which games get HDR, is off");
  setenv("VK_INSTANCE_LAYERS", "VK_LAYER_FROG_gamescope_wsi_x86_64", 1);
  EXPECT_PRED2(contains, check(), "ok:");
  EXPECT_PRED2(contains, lines(check_desktop({}, {{.report = CompositorReport{}}})),
               "fail: gamescope, with HDR off");
}

TEST(Doctor, EndsWithABlockThatHasNeitherTheHomeFolderNorOtherVariables) {
  write_file(config_folder() / "config.toml", "enabld = true");
  setenv("SDL_VIDEODRIVER", "x11", 1);
  setenv("ACCESS_TOKEN", "private", 1);
  const std::string out = run_hdrlift({"doctor"}).out;
  ASSERT_TRUE(out.ends_with("\n```\n"));
  const std::string block = out.substr(out.find("```"));
  for (const char* part :
       {"\nsystem ", "\ndriver ", "SDL_VIDEODRIVER=x11", "~/config/hdrlift/config.toml:1: unknown key"}) {
    EXPECT_PRED2(contains, block, part);
  }
  EXPECT_FALSE(contains(block, "private") || contains(block, scratch_folder().string() + "/")) << block;
}

TEST(Doctor, GivesJsonThatAnotherParserReads) {
  const Finished result = run_hdrlift({"doctor", "--json"});
  EXPECT_EQ(result.status, 1);
  const char* reader =
      "import json, sys; j = json.loads(sys.argv[1]); c, = (c for c in j['checks'] if c['topic'] == "
      "'desktop');"
      "print(j['ready'], c['level'], bool(c['fix']), len(j['system']['loader']))";
  EXPECT_EQ(run({"/usr/bin/python3", "-c", reader, result.out}).out, "False failure True 1\n");
}

TEST(Doctor, TellsX11FromWaylandWithAndWithoutHdr) {
  setenv("DISPLAY", ":unused", 1);
  EXPECT_PRED2(contains, lines(check_desktop({}, {})), "fail: X11");
  EXPECT_PRED2(contains, lines(check_desktop({.wayland = true}, {})), "fail: Wayland, but");

  const Desktop desktop{.wayland = true, .color_management = true};
  const DesktopDisplay sdr{.connector = "DP-1", .report = CompositorReport{}};
  const DesktopDisplay hdr{.connector = "DP-2", .report = CompositorReport{.hdr = true}};
  EXPECT_PRED2(contains, lines(check_desktop(desktop, {sdr})), "fail: DP-1: HDR is off");
  EXPECT_PRED2(contains, lines(check_desktop(desktop, {hdr, sdr})), "ok: DP-2: HDR is on");
  EXPECT_PRED2(contains, lines(check_desktop(desktop, {hdr, sdr})), "warn: DP-1");
}

TEST(Doctor, ReportsEveryBrokenFileOnceAndExitsWithOne) {
  write_file(config_folder() / "config.toml", "enabld = true");
  write_file(config_folder() / "games/620.toml", "\n[display");
  write_file(config_folder() / "displays.toml", "[display.mine]\npeak_nits = 500");
  write_file(config_folder() / "displays/unknown.toml", "[display]\npeak_nits = 0,5");
  write_file(config_folder() / "620.toml", "");
  EXPECT_EQ(check_settings().size(), 5);
  const Finished result = run_hdrlift({"doctor"});
  EXPECT_EQ(result.status, 1);
  EXPECT_PRED2(contains, result.out, "config.toml:1: unknown key");
  EXPECT_PRED2(contains, result.out, "620.toml:2: ");
  EXPECT_PRED2(contains, result.out, "displays.toml:2: this entry needs a manufacturer");
  EXPECT_PRED2(contains, result.out, "unknown.toml:2: ");
  EXPECT_PRED2(contains, result.out, "hdrlift/620.toml is not read");
}

}  // namespace
}  // namespace hdrlift::test
