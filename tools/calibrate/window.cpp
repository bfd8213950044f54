#include "tools/calibrate/window.hpp"

#include <chrono>

#include "core/base/error.hpp"
#include "core/base/files.hpp"
#include "core/display/shared_library.hpp"

// Last, because these bring in the macros of Xlib.
#define SDL_MAIN_HANDLED
#include <SDL2/SDL.h>
#include <SDL2/SDL_syswm.h>
#include <SDL2/SDL_vulkan.h>

namespace hdrlift::calibrate {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds kRepeatDelay{400};
constexpr std::chrono::milliseconds kRepeatPeriod{60};
constexpr int kEventWaitMilliseconds = 15;

struct Sdl : SharedLibrary {
  Sdl() : SharedLibrary("libSDL2-2.0.so.0", RTLD_NODELETE) {}

  HDRLIFT_IMPORT(SDL_CreateWindow);
  HDRLIFT_IMPORT(SDL_DestroyWindow);
  HDRLIFT_IMPORT(SDL_GameControllerOpen);
  HDRLIFT_IMPORT(SDL_GetError);
  HDRLIFT_IMPORT(SDL_GetNumVideoDisplays);
  HDRLIFT_IMPORT(SDL_GetWindowWMInfo);
  HDRLIFT_IMPORT(SDL_InitSubSystem);
  HDRLIFT_IMPORT(SDL_Quit);
  HDRLIFT_IMPORT(SDL_ShowCursor);
  HDRLIFT_IMPORT(SDL_Vulkan_CreateSurface);
  HDRLIFT_IMPORT(SDL_Vulkan_GetDrawableSize);
  HDRLIFT_IMPORT(SDL_Vulkan_GetInstanceExtensions);
  HDRLIFT_IMPORT(SDL_WaitEventTimeout);
};

std::optional<Action> key_action(SDL_Keycode key) {
  switch (key) {
    case SDLK_RIGHT: return Action::brighter;
    case SDLK_LEFT: return Action::darker;
    case SDLK_UP: return Action::much_brighter;
    case SDLK_DOWN: return Action::much_darker;
    case SDLK_RETURN:
    case SDLK_KP_ENTER:
    case SDLK_SPACE: return Action::next;
    case SDLK_BACKSPACE: return Action::back;
    case SDLK_h: return Action::toggle_text;
    case SDLK_ESCAPE: return Action::cancel;
    default: return std::nullopt;
  }
}

std::optional<Action> button_action(int button) {
  switch (button) {
    case SDL_CONTROLLER_BUTTON_DPAD_RIGHT: return Action::brighter;
    case SDL_CONTROLLER_BUTTON_DPAD_LEFT: return Action::darker;
    case SDL_CONTROLLER_BUTTON_DPAD_UP: return Action::much_brighter;
    case SDL_CONTROLLER_BUTTON_DPAD_DOWN: return Action::much_darker;
    case SDL_CONTROLLER_BUTTON_A: return Action::next;
    case SDL_CONTROLLER_BUTTON_B: return Action::back;
    case SDL_CONTROLLER_BUTTON_Y: return Action::toggle_text;
    case SDL_CONTROLLER_BUTTON_BACK: return Action::cancel;
    default: return std::nullopt;
  }
}

/// Only steps repeat: a held Enter must not run through the screens and save.
bool repeats(std::optional<Action> action) {
  return action == Action::brighter || action == Action::darker || action == Action::much_brighter ||
         action == Action::much_darker;
}

}  // namespace

struct Window::State {
  Sdl sdl;
  SDL_Window* window = nullptr;
  /// A gamepad has no repeat of its own.
  std::optional<Action> held;
  Clock::time_point next_repeat;

  ~State() {
    if (window) sdl.SDL_DestroyWindow(window);
    if (sdl.complete()) sdl.SDL_Quit();
  }

  void check(bool succeeded) const {
    if (!succeeded) {
      throw Error(
          "cannot open the calibration window: {}. Run this on the desktop, or set the levels with --peak, "
          "--full-frame and --black",
          sdl.SDL_GetError());
    }
  }

  std::optional<Action> translate(const SDL_Event& event) {
    switch (event.type) {
      case SDL_QUIT: return Action::cancel;
      case SDL_KEYDOWN: {
        const auto action = key_action(event.key.keysym.sym);
        return !event.key.repeat || repeats(action) ? action : std::nullopt;
      }
      case SDL_CONTROLLERBUTTONDOWN: {
        const auto action = button_action(event.cbutton.button);
        held = repeats(action) ? action : std::nullopt;
        next_repeat = Clock::now() + kRepeatDelay;
        return action;
      }
      case SDL_CONTROLLERDEVICEADDED: sdl.SDL_GameControllerOpen(event.cdevice.which); break;
      case SDL_CONTROLLERBUTTONUP:
      case SDL_CONTROLLERDEVICEREMOVED: held.reset(); break;
      default: break;
    }
    return std::nullopt;
  }
};

Window::Window(int monitor) : state_(std::make_unique<State>()) {
  const Sdl& sdl = state_->sdl;
  if (!sdl.complete()) {
    throw Error(
        "the calibration window needs SDL2 (libSDL2-2.0.so.0). Install it, or set the levels with --peak, "
        "--full-frame and --black");
  }
  // SDL2 prefers X11, which has HDR only under gamescope.
  setenv("SDL_VIDEODRIVER", environment("GAMESCOPE_WAYLAND_DISPLAY") ? "x11" : "wayland", 1);
  state_->check(sdl.SDL_InitSubSystem(SDL_INIT_VIDEO) == 0);
  // The keyboard is enough when this fails.
  sdl.SDL_InitSubSystem(SDL_INIT_GAMECONTROLLER);
  const auto centre = static_cast<int>(SDL_WINDOWPOS_CENTERED_DISPLAY(monitor));
  state_->window =
      sdl.SDL_CreateWindow("hdrlift calibrate", centre, centre, 640, 360,
                           SDL_WINDOW_VULKAN | SDL_WINDOW_FULLSCREEN_DESKTOP | SDL_WINDOW_ALLOW_HIGHDPI);
  state_->check(state_->window != nullptr);
  sdl.SDL_ShowCursor(SDL_DISABLE);
}

Window::~Window() = default;

int Window::monitor_count() const {
  return state_->sdl.SDL_GetNumVideoDisplays();
}

Extent Window::size() const {
  int width = 0;
  int height = 0;
  state_->sdl.SDL_Vulkan_GetDrawableSize(state_->window, &width, &height);
  return {static_cast<uint32_t>(std::max(width, 1)), static_cast<uint32_t>(std::max(height, 1))};
}

std::vector<const char*> Window::instance_extensions() const {
  unsigned count = 0;
  state_->check(state_->sdl.SDL_Vulkan_GetInstanceExtensions(state_->window, &count, nullptr));
  std::vector<const char*> names(count);
  state_->check(state_->sdl.SDL_Vulkan_GetInstanceExtensions(state_->window, &count, names.data()));
  return names;
}

VkSurfaceKHR Window::create_surface(VkInstance instance) const {
  VkSurfaceKHR surface{};
  state_->check(state_->sdl.SDL_Vulkan_CreateSurface(state_->window, instance, &surface));
  return surface;
}

std::unique_ptr<SurfaceFeedback> Window::open_feedback() const {
  SDL_SysWMinfo info{};
  // The oldest version that SDL accepts for a Wayland window.
  info.version = {2, 0, 6};
  if (!state_->sdl.SDL_GetWindowWMInfo(state_->window, &info) || info.subsystem != SDL_SYSWM_WAYLAND)
    return nullptr;
  return SurfaceFeedback::open(info.info.wl.display, info.info.wl.surface);
}

std::vector<Action> Window::actions() {
  std::vector<Action> actions;
  SDL_Event event{};
  for (int wait = kEventWaitMilliseconds; state_->sdl.SDL_WaitEventTimeout(&event, wait); wait = 0) {
    if (const auto action = state_->translate(event)) actions.push_back(*action);
  }
  if (state_->held && Clock::now() >= state_->next_repeat) {
    actions.push_back(*state_->held);
    state_->next_repeat = Clock::now() + kRepeatPeriod;
  }
  return actions;
}

}  // namespace hdrlift::calibrate
