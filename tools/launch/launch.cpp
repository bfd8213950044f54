#include "tools/launch/launch.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/settings/locations.hpp"
#include "tools/doctor/manifests.hpp"

namespace hdrlift {
namespace {

using Variables = std::map<std::string, std::string>;

void set_unless_chosen(Variables& variables, const char* name, const std::string& value) {
  if (!environment(name)) variables[name] = value;
}

bool involves(const Launch& launch, std::initializer_list<std::string_view> programs) {
  return std::ranges::any_of(launch.command, [&](const std::string& word) {
    return std::ranges::count(programs, lower(Path(word).filename().string())) > 0;
  });
}

/// Lets the Vulkan loader find the layer that belongs to this command, wherever the two are.
void add_layer_path(Variables& variables) {
  const Path own = own_manifest_folder();
  if (std::ranges::none_of(read_manifests({own}), &Manifest::is_hdrlift)) {
    if (std::ranges::none_of(read_manifests(implicit_layer_folders()), &Manifest::is_hdrlift)) {
      log::warning("the layer is not in {}, so the game stays in SDR; install hdrlift again", own.string());
    }
    return;
  }
  if (loader_searches(own)) return;
  if (own.string().find(':') != std::string::npos) {
    log::warning("Vulkan cannot search {}, so the game stays in SDR; use a folder with no colon",
                 own.string());
    return;
  }
  // This one replaces the loader's whole search, in the loaders that know it.
  if (const auto only = environment("VK_IMPLICIT_LAYER_PATH")) {
    variables["VK_IMPLICIT_LAYER_PATH"] = own.string() + ":" + *only;
  }
  variables["XDG_DATA_DIRS"] =
      (install_prefix() / "share").string() + ":" + environment("XDG_DATA_DIRS").value_or(kDefaultDataDirs);
}

void add_wayland(Variables& variables, const Launch& launch) {
  // gamescope gives its X11 clients HDR itself, and has no Wayland socket for them by default.
  if (involves(launch, {"gamescope"})) return;
  if (!environment("PROTON_USE_WAYLAND")) set_unless_chosen(variables, "PROTON_ENABLE_WAYLAND", "1");
  // A Windows game's own SDL would read the variable too, and fail for want of such a driver.
  if (involves(launch, {"proton", "wine", "wine64", "umu-run"})) return;
  if (lower(launch.command.front()).ends_with(".exe") || environment("SDL_VIDEO_DRIVER")) return;
  set_unless_chosen(variables, "SDL_VIDEODRIVER", "wayland,x11");
}

void add_zink(Variables& variables) {
  set_unless_chosen(variables, "MESA_LOADER_DRIVER_OVERRIDE", "zink");
  set_unless_chosen(variables, "GALLIUM_DRIVER", "zink");
  // With NVIDIA's driver, libglvnd has to be sent to Mesa first.
  set_unless_chosen(variables, "__GLX_VENDOR_LIBRARY_NAME", "mesa");
  const Path mesa_egl = "/usr/share/glvnd/egl_vendor.d/50_mesa.json";
  if (std::error_code unknown; std::filesystem::exists(mesa_egl, unknown)) {
    set_unless_chosen(variables, "__EGL_VENDOR_LIBRARY_FILENAMES", mesa_egl);
  }
}

}  // namespace

std::map<std::string, std::string> launch_environment(const Launch& launch) {
  Variables variables{{"HDRLIFT", "1"}};
  add_layer_path(variables);
  if (!launch.assignments.empty()) {
    const auto earlier = environment("HDRLIFT_SET");
    variables["HDRLIFT_SET"] =
        (earlier ? *earlier + ";" : "") + join(format_assignments(launch.assignments), ";");
  }
  // A start script may change folder before the layer reads these.
  for (const char* name : {"HDRLIFT_CONFIG", "HDRLIFT_LOG_FILE"}) {
    if (const auto file = environment(name)) variables[name] = PathBase::here().resolve(*file);
  }
  if (launch.wayland) add_wayland(variables, launch);
  if (launch.zink) add_zink(variables);
  return variables;
}

}  // namespace hdrlift
