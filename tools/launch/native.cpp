#include "tools/launch/native.hpp"

#include <algorithm>
#include <set>

#include "core/base/text.hpp"
#include "tools/launch/files.hpp"

namespace hdrlift {
namespace {

using Wayland = GameTraits::Wayland;

constexpr size_t kMostParts = 64;
/// The newest first: each of the others may be a thin layer that opens the one before it.
constexpr const char* kSdlNames[] = {"libSDL3.so.0", "libSDL2-2.0.so.0", "libSDL-1.2.so.0"};
/// A hint that came with SDL 2.0.22, which was also the first to take a list of drivers.
constexpr std::string_view kSignOfSdl2022 = "SDL_QUIT_ON_LAST_WINDOW_CLOSE";

bool has_sdl_inside(const Binary& binary) {
  return binary.mentions_any({"SDL X11 video driver", "SDL Wayland video driver", "SDL dummy video driver"});
}

bool is_sdl(const Binary& binary) {
  const std::string name = binary.file().filename();
  return name.starts_with("libSDL2-") || name.starts_with("libSDL2.") || name.starts_with("libSDL3.") ||
         name.starts_with("libSDL-");
}

bool is_the_systems(const Path& file) {
  const std::string folder = real_path(file).parent_path().filename();
  const std::string whole = real_path(file);
  return (whole.starts_with("/usr/") || whole.starts_with("/lib")) &&
         (folder.starts_with("lib") || folder.ends_with("-linux-gnu") || folder == "bin" ||
          folder == "games");
}

/// The libraries that a program comes with, and the SDL that it will get.
class Parts {
 public:
  Parts(const Binary& program, const Scope& scope) : own_{program} {
    for (const std::string& list : scope.values("LD_LIBRARY_PATH")) {
      for (const std::string& folder : split(list, ':'))
        std::ranges::copy(scope.paths(folder), std::back_inserter(library_path_));
    }
    for (size_t next = 0; next < own_.size() && next < kMostParts; ++next) {
      const Binary part = own_[next];
      if (has_sdl_inside(part)) sdl_.push_back(part);
      for (const std::string& name : part.needed()) add(name, part);
    }
    if (sdl_.empty()) add_opened_sdl(program);
  }

  bool mention(std::initializer_list<std::string_view> texts) const {
    return std::ranges::any_of(own_, [&](const Binary& part) { return part.mentions_any(texts); });
  }
  const std::vector<Binary>& sdl() const { return sdl_; }

 private:
  void add(const std::string& name, const Binary& user) {
    if (!seen_.insert(name).second) return;
    std::optional<Binary> library = find_library(name, user, library_path_);
    // The program's own folders serve its libraries too.
    if (!library) library = find_library(name, own_.front(), library_path_);
    if (!library) return;
    if (is_sdl(*library)) {
      sdl_.push_back(behind_compatibility(*library));
    } else if (!is_the_systems(library->file()) || name.starts_with("libglfw")) {
      own_.push_back(*library);
    }
  }

  Binary behind_compatibility(const Binary& sdl) const {
    if (has_sdl_inside(sdl)) return sdl;
    for (const char* name : kSdlNames) {
      if (sdl.file().filename() == name) break;
      const auto newer = sdl.mentions(name) ? find_library(name, sdl, library_path_) : std::nullopt;
      if (newer) return behind_compatibility(*newer);
    }
    return sdl;
  }

  /// Games in C# and Java open SDL while they run, most often a copy in their own folder.
  void add_opened_sdl(const Binary& program) {
    if (!is_the_systems(program.file())) {
      const Path folder = real_path(program.file()).parent_path();
      for (const char* pattern : {"libSDL*.so*", "lib*/libSDL*.so*", "x*/libSDL*.so*"}) {
        for (const Path& file : paths_below(folder, pattern)) {
          const auto library = Binary::open(file);
          if (library && is_sdl(*library) && library->is_64_bit() == program.is_64_bit())
            sdl_.push_back(behind_compatibility(*library));
        }
      }
    }
    for (const char* name : kSdlNames) {
      if (sdl_.empty() && mention({name})) add(name, program);
    }
  }

  std::vector<Binary> own_, sdl_;
  std::vector<Path> library_path_;
  std::set<std::string> seen_;
};

/// Whether an argument is one of these, alone or as an option's value: `--wsi xcb`, `--platform=wayland`.
bool names_any(const Words& arguments, std::initializer_list<std::string_view> names) {
  return std::ranges::any_of(arguments, [&](const std::string& argument) {
    std::string value = lower(argument.substr(argument.rfind('=') + 1));
    value.erase(0, value.find_first_not_of('-'));
    return std::ranges::count(names, value) > 0;
  });
}

/// Engines keep their renderers in libraries that they open while they run.
bool has_vulkan_library(const Binary& program) {
  if (is_the_systems(program.file())) return false;
  size_t looked_at = 0;
  for (const char* pattern : {"*.so*", "*/*.so*", "*/*/*.so*"}) {
    for (const Path& file : paths_below(real_path(program.file()).parent_path(), pattern)) {
      if (++looked_at > kMostParts) return true;
      const auto library = Binary::open(file);
      if (library && !is_sdl(*library) && library->mentions_any({"libvulkan.so", "vkGetInstanceProcAddr"}))
        return true;
    }
  }
  return false;
}

void judge_sdl(const Binary& sdl, GameTraits& traits) {
  const std::string name = strf("its SDL ({})", sdl.file().lexically_normal().string());
  traits.wayland = Wayland::not_known;
  traits.asking.clear();
  if (has_sdl_inside(sdl) && !sdl.mentions("SDL Wayland video driver")) {
    traits.evidence = name + " has no Wayland driver";
  } else if (!sdl.mentions(kSignOfSdl2022)) {
    traits.evidence = name + " is older than 2.0.22";
    if (has_sdl_inside(sdl)) traits.asking["SDL_VIDEODRIVER"] = "wayland";
  } else {
    traits.evidence = name + " has a Wayland driver";
    traits.wayland = Wayland::when_asked;
    traits.asking["SDL_VIDEODRIVER"] = kSdlDriverList;
  }
}

/// A driver that the user or a start script has named stands.
void follow_chosen_driver(const Scope& scope, GameTraits& traits) {
  for (const char* variable : {"SDL_VIDEODRIVER", "SDL_VIDEO_DRIVER"}) {
    for (const std::string& driver : scope.values(variable)) {
      traits.asking.clear();
      traits.wayland = lower(driver).starts_with("wayland") ? Wayland::always : Wayland::not_known;
      traits.evidence = strf("{} is {}", variable, driver);
    }
  }
}

}  // namespace

bool follow_arguments(const Words& arguments, GameTraits& traits) {
  const bool x11 = names_any(arguments, {"x11", "xcb", "xlib"});
  if (!x11 && !names_any(arguments, {"wayland"})) return false;
  traits.wayland = x11 ? Wayland::not_known : Wayland::always;
  traits.evidence = strf("its arguments ask for {}", x11 ? "X11" : "Wayland");
  return true;
}

GameTraits judge_native(const Binary& program, const Words& arguments, const Scope& scope) {
  const Parts parts(program, scope);
  const bool has_x11 = parts.mention({"libX11.so", "libxcb.so", "VK_KHR_xcb_surface", "VK_KHR_xlib_surface"});
  const bool has_wayland = parts.mention({"libwayland-client.so", "VK_KHR_wayland_surface"});
  const bool has_opengl = parts.mention(
      {"SDL_GL_CreateContext", "libGL.so", "libGLX.so", "libOpenGL.so", "libEGL.so", "libGLESv2.so"});
  if (parts.sdl().empty() && !has_x11 && !has_wayland && !has_opengl) return {};

  GameTraits traits{.kind = GameTraits::Kind::native};
  traits.opengl_only = has_opengl &&
                       !parts.mention({"vulkan", "Vulkan", "vkGetInstanceProcAddr", "SDL_CreateGPUDevice"}) &&
                       !has_vulkan_library(program);
  for (const Binary& sdl : parts.sdl()) {
    judge_sdl(sdl, traits);
    if (traits.wayland == Wayland::not_known) break;
  }
  const bool links_x11 = std::ranges::count(program.needed(), "libX11.so.6") > 0;
  if (has_x11 && !has_wayland &&
      (parts.sdl().empty() || (links_x11 && traits.wayland == Wayland::when_asked))) {
    traits.wayland = Wayland::not_known;
    traits.evidence = "it is written for X11";
  }
  if (!parts.sdl().empty()) follow_chosen_driver(scope, traits);

  if (!follow_arguments(arguments, traits) && has_wayland && parts.sdl().empty()) {
    const bool has_choice = has_x11 && !scope.values("DISPLAY").empty();
    traits.wayland = has_choice ? Wayland::not_known : Wayland::always;
    traits.evidence =
        has_choice ? "it chooses between Wayland and X11 by itself" : "it can only use Wayland here";
  }
  return traits;
}

}  // namespace hdrlift
