// Preloaded into `hdrlift calibrate`, this plays the user where the compositor has no keyboard. After each
// present it does the next word of SCRIPTED_INPUT: an SDL key name such as "Return", "plug" for a virtual
// gamepad, "pad:" and the SDL name of one of its buttons, or "wait".
#define SDL_MAIN_HANDLED
#include <SDL2/SDL.h>
#include <dlfcn.h>
#include <execinfo.h>
#include <unistd.h>
#include <vulkan/vulkan_core.h>

#include <array>
#include <csignal>
#include <sstream>
#include <string>

namespace {

constexpr unsigned kSecondsWithoutAFrame = 120;

/// The script goes on only with each frame, so a window that gets none would wait for ever. This ends it
/// instead, and prints where it was waiting.
void give_up(int /*signal*/) {
  std::array<void*, 32> calls{};
  backtrace_symbols_fd(calls.data(), backtrace(calls.data(), calls.size()), STDERR_FILENO);
  _exit(124);
}

__attribute__((constructor)) void start_watch() {
  std::signal(SIGALRM, give_up);
  alarm(kSecondsWithoutAFrame);
}

void play(const std::string& word) {
  static SDL_Joystick* gamepad = nullptr;
  if (word == "plug") {
    gamepad = SDL_JoystickOpen(SDL_JoystickAttachVirtual(
        SDL_JOYSTICK_TYPE_GAMECONTROLLER, SDL_CONTROLLER_AXIS_MAX, SDL_CONTROLLER_BUTTON_MAX, 0));
  } else if (word.starts_with("pad:")) {
    for (const int pressed : {SDL_PRESSED, SDL_RELEASED}) {
      SDL_JoystickSetVirtualButton(gamepad, SDL_GameControllerGetButtonFromString(word.c_str() + 4), pressed);
      SDL_JoystickUpdate();
    }
  } else if (word != "wait") {
    SDL_Event event{.key = {.type = SDL_KEYDOWN, .keysym = {.sym = SDL_GetKeyFromName(word.c_str())}}};
    SDL_PushEvent(&event);
  }
}

}  // namespace

extern "C" __attribute__((visibility("default"))) VkResult vkQueuePresentKHR(
    VkQueue queue, const VkPresentInfoKHR* pPresentInfo) {
  const VkResult result =
      reinterpret_cast<PFN_vkQueuePresentKHR>(dlsym(RTLD_NEXT, "vkQueuePresentKHR"))(queue, pPresentInfo);
  alarm(kSecondsWithoutAFrame);
  static std::istringstream script(getenv("SCRIPTED_INPUT"));
  std::string word;
  // A script that ends early cancels, so that no test hangs.
  play(script >> word ? word : "Escape");
  return result;
}
