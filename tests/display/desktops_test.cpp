// KWin and Hyprland, by stand-ins that send what their sources send.
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <nlohmann/json.hpp>
#include <thread>

#include "core/color/transfer.hpp"
#include "core/display/host.hpp"
#include "core/display/kwin.hpp"
#include "tests/display/live_display.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/desktop/desktop.hpp"

namespace hdrlift::test {
namespace {

const MockTraits kKwin{.own_global = "org_kde_plasma_shell"};
const MockTraits kHyprland{.own_global = "hyprland_surface_manager_v1"};

void write_kwinrc(const std::string& text) {
  write_file(config_folder().parent_path() / "kwinrc", text);
}

Display on_kwin(bool windows_colors) {
  const CompositorReport report{.hdr = true,
                                .reference_nits = 250,
                                .peak_nits = 1500,
                                .compositor = Compositor::kwin,
                                .windows_colors = windows_colors};
  return DisplayDetector().detect({}, report).display;
}

bool is_hdr(const MockMonitor& monitor) {
  const MockCompositor compositor({monitor}, 1, kKwin);
  return query_desktop().monitors.at(0).hdr;
}

TEST(Kwin, WindowsColoursHaveTheWhiteAndPeakOfKwinrc) {
  write_kwinrc(
      "[Windows]\nReference=50\n\n[Windows_HDR]\nMaxLuminance=400\nReference=100\n\n[Xwayland]\nReference="
      "60\n");
  const Display windows = on_kwin(true);
  EXPECT_DOUBLE_EQ(windows.white_nits, 250);
  EXPECT_DOUBLE_EQ(windows.signal_white_nits(), 100);
  EXPECT_DOUBLE_EQ(windows.peak_nits * windows.signal_scale, 400);
  EXPECT_DOUBLE_EQ(on_kwin(false).signal_white_nits(), 203);
  EXPECT_DOUBLE_EQ(on_kwin(false).peak_nits, 1500);

  write_kwinrc("[Windows_HDR]\nMaxLuminance=4000\n");
  EXPECT_DOUBLE_EQ(on_kwin(true).peak_nits, 1500) << "never more than the monitor shows";
}

TEST(Kwin, ItsDefaultsStandInForWhatKwinrcLacks) {
  for (const char* text :
       {"", "[Windows_HDR]\nReference=0\nMaxLuminance=bright\n", "[Windows_HDR]\nReference=nan\n"}) {
    write_kwinrc(text);
    const Display windows = on_kwin(true);
    EXPECT_DOUBLE_EQ(windows.signal_white_nits(), 203) << text;
    EXPECT_DOUBLE_EQ(windows.peak_nits * windows.signal_scale, 1000) << text;
  }
}

TEST(Kwin, KnowsWindowsProgramsByTheirFile) {
  EXPECT_TRUE(kwin_takes_for_windows("/opt/proton/bin/wine64-preloader"));
  EXPECT_TRUE(kwin_takes_for_windows("/usr/lib/wine/wine-preloader"));
  EXPECT_FALSE(kwin_takes_for_windows("/usr/lib/wine/wine64"));
}

TEST(Kwin, AnSdrMonitorThatIsDimmedIsStillSdr) {
  EXPECT_FALSE(is_hdr(kwin_monitor(200, 5 + 195 / 2)));
  MockMonitor profiled = kwin_monitor(320, 160);
  profiled.full_frame = 320;
  profiled.encoding_primaries = kDisplayP3;
  EXPECT_FALSE(is_hdr(profiled)) << "with an ICC profile";
  profiled.encoding_primaries = kBt2020;
  EXPECT_TRUE(is_hdr(profiled)) << "an HDR monitor whose peak is its full-frame level";
  EXPECT_TRUE(is_hdr(kwin_monitor(400, 100)));
}

/// Answers `hyprctl -j monitors` in the test's scratch folder.
class MockHyprctl {
 public:
  explicit MockHyprctl(std::string answer) : listener_(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    setenv("HYPRLAND_INSTANCE_SIGNATURE", "mock", 1);
    const Path file = scratch_folder() / "hypr/mock/.socket.sock";
    std::filesystem::create_directories(file.parent_path());
    std::filesystem::remove(file);
    sockaddr_un address{.sun_family = AF_UNIX};
    file.native().copy(address.sun_path, sizeof(address.sun_path) - 1);
    EXPECT_EQ(bind(listener_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof(address)), 0);
    listen(listener_.get(), 4);
    thread_ = std::jthread([this, answer = std::move(answer)](const std::stop_token& stop) {
      for (pollfd waiting{listener_.get(), POLLIN, 0}; !stop.stop_requested();) {
        if (poll(&waiting, 1, 20) <= 0) continue;
        const FileDescriptor peer(accept(listener_.get(), nullptr, nullptr));
        std::array<char, 64> request{};
        recv(peer.get(), request.data(), request.size() - 1, 0);
        if (std::string_view(request.data()) == "j/monitors")
          send(peer.get(), answer.data(), answer.size(), MSG_NOSIGNAL);
      }
    });
  }

 private:
  FileDescriptor listener_;
  std::jthread thread_;
};

Display on_hyprland(const std::string& connector) {
  const CompositorReport report{.hdr = true,
                                .reference_nits = 203,
                                .peak_nits = 800,
                                .connector = connector,
                                .compositor = Compositor::hyprland};
  return DisplayDetector().detect({}, report).display;
}

TEST(Hyprland, WhiteIsWhereItShowsSdrWindows) {
  const MockHyprctl hyprctl(R"([
      {"name": "DP-1", "focused": false, "colorManagementPreset": "hdr", "sdrBrightness": 1.0, "sdrMaxLuminance": 250},
      {"name": "DP-2", "focused": true, "colorManagementPreset": "hdredid", "sdrBrightness": 1.142913, "sdrMaxLuminance": 100},
      {"name": "DP-3", "focused": false, "colorManagementPreset": "srgb", "sdrBrightness": 1.0, "sdrMaxLuminance": 80}])");
  EXPECT_EQ(on_hyprland("DP-1").white_nits, 250);
  EXPECT_EQ(on_hyprland("DP-1").signal_scale, 1);
  // By ST 2084, 100 nits is 0.508078 and 203 nits is 0.580689.
  EXPECT_NEAR(on_hyprland("DP-2").white_nits, 203, 0.01);
  EXPECT_EQ(on_hyprland("").white_nits, on_hyprland("DP-2").white_nits);
  EXPECT_EQ(on_hyprland("DP-3").white_nits, 203) << "in HDR mode only for a full-screen game";
}

TEST(Hyprland, InAContainerWhiteIsWhatTheLauncherFoundOrElseItsDefault) {
  for (const char* answer : {"", "unknown request", R"([{"name": "DP-1", "sdrMaxLuminance": "high"}])"}) {
    const MockHyprctl hyprctl(answer);
    EXPECT_EQ(on_hyprland("DP-1").white_nits, 80) << answer;
  }
  {
    const MockHyprctl hyprctl(R"([{"name": "DP-1", "sdrMaxLuminance": 240}])");
    const MockCompositor compositor({MockMonitor{}}, 1, kHyprland);
    for (const auto& [name, value] : host_variables(query_desktop())) setenv(name.c_str(), value.c_str(), 1);
  }
  EXPECT_EQ(on_hyprland("DP-1").white_nits, 240);
}

using OnHyprland = LiveDisplay;

TEST_F(OnHyprland, SdrWhiteIsOneInScrgbWhateverTheDriver) {
  connect({MockMonitor{}}, kHyprland, kPlain + std::string(";output.encoding=scrgb"));
  show_as(kSdr);
  EXPECT_NEAR(shown().at(255, 0).g, 1, 0.001) << "both are 80 nits";
}

TEST_F(OnHyprland, AnHdrSwapchainTurnsTheMonitorsHdrOn) {
  plug_in("DP-1", make_edid({.codes = {128}}));
  connect({sdr_monitor()}, kHyprland);
  show_as(kSdr);
  EXPECT_LT(code_error(picture), 0.6) << "the plain picture, as HDR10";
  EXPECT_PRED2(contains, logged(), "asking Hyprland");
  compositor->change_monitor(0, {});
  expect_peak(800);
  EXPECT_GT(brightest(), 1.2 * 203);
  EXPECT_EQ(display.swapchains.size(), 1);
}

TEST_F(OnHyprland, WhenHdrDoesNotComeOnTheWindowGoesBackUntilItsSizeChanges) {
  plug_in("DP-1", make_edid({.codes = {128}}));
  connect({sdr_monitor()}, kHyprland);
  show_as(kSdr);
  frames_until([&] { return display.frames.back().format.colorSpace == kSdr.colorSpace; });
  expect_left_alone("render:cm_auto_hdr");
  EXPECT_EQ(display.swapchains.size(), 2);
  windows.back().info.imageExtent = {320, 200};
  ASSERT_EQ(windows.back().create(), VK_SUCCESS);
  EXPECT_EQ(display.swapchains.back().info.imageColorSpace, kHdr10.colorSpace);
}

TEST_F(OnHyprland, AMonitorWithoutHdrIsNotTried) {
  plug_in("DP-1", make_edid({.pq = false}));
  connect({sdr_monitor()}, kHyprland);
  show_as(kSdr);
  expect_left_alone("this monitor is in SDR mode");
}

TEST(NestedGamescope, TheGameGetsTheLevelsOfTheDesktopAroundIt) {
  write_kwinrc("[Windows_HDR]\nReference=150\nMaxLuminance=2000\n");
  {
    MockMonitor second = kwin_monitor(1200, 300);
    second.connector = "DP-2";
    const MockCompositor compositor({sdr_monitor(), second}, 1, kKwin);
    for (const auto& [name, value] : host_variables(query_desktop())) setenv(name.c_str(), value.c_str(), 1);
  }
  EXPECT_EQ(DisplayDetector().detect({}, {}).display, Display{}) << "outside gamescope it means nothing";
  setenv("GAMESCOPE_WAYLAND_DISPLAY", "mock", 1);
  const DetectedDisplay inside = DisplayDetector().detect({}, {});
  EXPECT_EQ(inside.name, "DP-2");
  EXPECT_DOUBLE_EQ(inside.display.white_nits, 300);
  EXPECT_DOUBLE_EQ(inside.display.peak_nits, 1200);
  EXPECT_DOUBLE_EQ(inside.display.signal_white_nits(), 150) << "KWin takes gamescope for Windows";
  EXPECT_EQ(inside.display.primaries, kDisplayP3);

  setenv(kHostDisplayVariable, ";;peak=-4;reference=inf;primaries=1,2;=;white", 1);
  EXPECT_EQ(DisplayDetector().detect({}, {}).display, Display{});
}

TEST(DesktopQuery, GivesModesAndAbilities) {
  const MockCompositor compositor({{.connector = "DP-1"}, {.connector = "DP-2", .transform = 3}});
  const Desktop desktop = query_desktop();
  ASSERT_EQ(desktop.modes.size(), 2);
  EXPECT_EQ(std::tie(desktop.modes[0].width, desktop.modes[0].height, desktop.modes[0].refresh_mhz),
            std::tuple(2560, 1440, 143'998));
  EXPECT_EQ(std::tie(desktop.modes[1].connector, desktop.modes[1].width), std::tuple("DP-2", 1440));
  EXPECT_TRUE(desktop.color.takes_hdr10());
}

TEST(DesktopQuery, IsSureOfSdrOnlyWhenNoMonitorCouldShowHdr) {
  plug_in("DP-1", make_edid({.codes = {128}}));
  const auto is_sure = [] { return desktop_is_surely_sdr(DisplayDetector()); };
  const auto is_sure_on = [&](std::vector<MockMonitor> monitors, int color_version = 1,
                              const MockTraits& traits = {}) {
    const MockCompositor compositor(std::move(monitors), color_version, traits);
    return is_sure();
  };
  EXPECT_FALSE(is_sure()) << "no desktop at all";
  setenv("DISPLAY", "unused", 1);
  EXPECT_TRUE(is_sure()) << "X11";
  EXPECT_TRUE(is_sure_on({sdr_monitor()}));
  EXPECT_TRUE(is_sure_on({MockMonitor{}}, 0));
  EXPECT_FALSE(is_sure_on({sdr_monitor(), {}}));
  EXPECT_FALSE(is_sure_on({sdr_monitor(), {.kind = MockMonitor::Kind::fails}}));
  EXPECT_FALSE(is_sure_on({sdr_monitor()}, 1, kHyprland));
  EXPECT_FALSE(is_sure()) << "the compositor is gone";
  setenv("GAMESCOPE_WAYLAND_DISPLAY", "mock", 1);
  EXPECT_FALSE(is_sure_on({sdr_monitor()}));
}

TEST(DisplayCommand, ADesktopWithoutColourManagementHasNoHeadroom) {
  plug_in("DP-1", make_edid({.codes = {128}}));
  const MockCompositor compositor({MockMonitor{}}, 0);
  EXPECT_PRED2(contains, run_hdrlift({"display"}).out, "This desktop is SDR");
  const auto json = nlohmann::json::parse(run_hdrlift({"display", "--json"}).out);
  EXPECT_EQ(json["headroom"], 1);
  EXPECT_EQ(json["sdr_desktop"], true);
}

}  // namespace
}  // namespace hdrlift::test
