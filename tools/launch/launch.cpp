#include "tools/launch/launch.hpp"

#include <algorithm>
#include <cctype>

#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/control/manifests.hpp"
#include "core/settings/locations.hpp"
#include "tools/launch/native.hpp"

namespace hdrlift {
namespace {

void set_unless_chosen(Variables& variables, const char* name, const std::string& value) {
  if (!environment(name)) variables[name] = value;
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

}  // namespace

Variables layer_variables(const std::vector<Assignment>& assignments) {
  Variables variables{{"HDRLIFT", "1"}};
  add_layer_path(variables);
  if (!assignments.empty()) {
    const auto earlier = environment("HDRLIFT_SET");
    variables["HDRLIFT_SET"] = (earlier ? *earlier + ";" : "") + join(format_assignments(assignments), ";");
  }
  // A start script may change folder before the layer reads these.
  for (const char* name : {"HDRLIFT_CONFIG", "HDRLIFT_LOG_FILE"}) {
    if (const auto file = environment(name)) variables[name] = PathBase::here().resolve(*file);
  }
  return variables;
}

Variables wayland_variables(const GameTraits& game) {
  Variables variables = game.asking;
  variables["PROTON_ENABLE_WAYLAND"] = "1";
  // Never for what may be Wine: a Windows game's own SDL would read it too, and fail for want of such a
  // driver.
  const bool may_be_wine = environment("WINEPREFIX") || environment("PROTONPATH");
  if (game.kind == GameTraits::Kind::unknown && !may_be_wine) variables["SDL_VIDEODRIVER"] = kSdlDriverList;

  if (environment("SDL_VIDEO_DRIVER")) variables.erase("SDL_VIDEODRIVER");
  if (environment("PROTON_USE_WAYLAND")) variables.erase("PROTON_ENABLE_WAYLAND");
  if (!environment("WAYLAND_DISPLAY")) variables.erase("DISPLAY");
  std::erase_if(variables, [](const auto& one) { return one.second && environment(one.first.c_str()); });
  return variables;
}

Variables zink_variables() {
  Variables variables;
  set_unless_chosen(variables, "MESA_LOADER_DRIVER_OVERRIDE", "zink");
  set_unless_chosen(variables, "GALLIUM_DRIVER", "zink");
  // With NVIDIA's driver, libglvnd has to be sent to Mesa first.
  set_unless_chosen(variables, "__GLX_VENDOR_LIBRARY_NAME", "mesa");
  const Path mesa_egl = "/usr/share/glvnd/egl_vendor.d/50_mesa.json";
  if (std::error_code unknown; std::filesystem::exists(mesa_egl, unknown)) {
    set_unless_chosen(variables, "__EGL_VENDOR_LIBRARY_FILENAMES", mesa_egl);
  }
  return variables;
}

bool has_zink_chosen() {
  return environment("MESA_LOADER_DRIVER_OVERRIDE") == "zink" || environment("GALLIUM_DRIVER") == "zink";
}

void set_variables(const Variables& variables) {
  for (const auto& [name, value] : variables) {
    if (value) {
      setenv(name.c_str(), value->c_str(), 1);
    } else {
      unsetenv(name.c_str());
    }
  }
}

std::vector<char*> argument_list(std::vector<std::string>& words) {
  std::vector<char*> list;
  std::ranges::transform(words, std::back_inserter(list), [](std::string& word) { return word.data(); });
  list.push_back(nullptr);
  return list;
}

std::string shell_word(const std::string& word) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) ||
           std::string_view("_-+=/.,:@%").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? std::string(R"('\'')") : std::string(1, letter);
  return quoted + "'";
}

}  // namespace hdrlift
