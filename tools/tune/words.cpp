#include "tools/tune/words.hpp"

#include <algorithm>
#include <cctype>

#include "core/base/text.hpp"
#include "tools/cli/games.hpp"

namespace hdrlift::tune {
namespace {

std::string capitalised(std::string text) {
  if (!text.empty() && !text.starts_with("hdrlift"))
    text[0] = static_cast<char>(std::toupper(text[0] & 0xff));
  return text;
}

/// The layer's reasons give the cause in their first sentence, and the way out in the rest.
Verdict without_hdr(const std::string& headline, const std::string& reason) {
  const size_t stop = reason.find(". ");
  if (stop == std::string::npos) return {"off", headline, capitalised(reason)};
  return {"off", headline, capitalised(reason.substr(0, stop + 1)), reason.substr(stop + 2)};
}

Verdict verdict_on_window(const WindowStatus& window, bool enabled) {
  if (window.mode == "untouched") return without_hdr("HDR is off", window.reason);
  if (!enabled) return {"off", "HDR is switched off", "The game shows its own picture."};
  if (window.mode == "simulate") {
    return {"idle", "HDR is simulated", "The picture is dimmed, so that a screen without HDR can show it.",
            "For real HDR, turn `output.simulate` off."};
  }
  if (window.mode == "expand") return {"on", "HDR is on", "Lights and highlights are lifted above white."};
  if (window.display.display.headroom() <= 1)
    return {"idle", "HDR is shown as SDR", "The game's own HDR is fitted to a screen that has none."};
  return {"on", "HDR is on", "The game has its own HDR, which is fitted to your display."};
}

std::string facts_of(const WindowStatus& window) {
  std::string size = strf("{} × {}", window.size.width, window.size.height);
  if (window.mode == "untouched") return size;
  const Display& display = window.display.display;
  const std::string now =
      window.reached ? ". Now " + reached_in_words(*window.reached, display.white_nits) : "";
  return strf("{}, white at {:.0f} nits, peak at {:.0f}{}", size, display.white_nits, display.peak_nits, now);
}

std::vector<std::string> details_of(const WindowStatus& window) {
  std::vector<std::string> lines{"The game draws in " + window.game_format};
  if (window.mode == "untouched") return lines;
  lines.push_back("The desktop gets " + window.output_format);
  if (!window.display.name.empty()) lines.push_back("The display is " + window.display.name);
  if (window.scene) {
    lines.push_back(window.scene->is_read()
                        ? "Highlights are read from the game's " + window.scene->image
                        : "Highlights are judged from the picture: " + window.scene->reason);
  }
  if (window.gpu_ms) lines.push_back(strf("It costs the GPU {:.2f} ms a frame", *window.gpu_ms));
  return lines;
}

Verdict verdict_without_window(const Subject& subject) {
  if (subject.is_running())
    return {"idle", "No picture yet", "It is running, but has no Vulkan window open."};
  if (subject.is_for_all()) {
    return {"idle", "Your defaults", "Once saved, these hold wherever a game's own file says nothing.",
            "To tune a game live, start it with the launch option `hdrlift run -- %command%`."};
  }
  return {"idle", "Not running", "What you save is used at its next start."};
}

}  // namespace

const WindowStatus* main_window(const GameStatus& status) {
  if (status.windows.empty()) return nullptr;
  return &*std::ranges::max_element(status.windows, {}, [](const WindowStatus& window) {
    return std::pair(window.mode != "untouched", window.size.pixels());
  });
}

std::string title_of(const Subject& subject) {
  if (subject.is_for_all()) return "All games";
  const std::string& name = subject.game().status.game.executable;
  return std::ranges::all_of(name, [](char letter) { return letter >= '0' && letter <= '9'; })
             ? "Steam app " + name
             : name;
}

Verdict verdict_on(const Subject& subject) {
  if (!subject.game().problem.empty()) return {"off", "Not answering", capitalised(subject.game().problem)};
  const WindowStatus* window = main_window(subject.game().status);
  Verdict verdict = window ? verdict_on_window(*window, subject.loaded().settings.enabled)
                           : verdict_without_window(subject);
  verdict.problems = subject.loaded().problems;
  if (window) {
    verdict.facts = facts_of(*window);
    verdict.details = details_of(*window);
    verdict.details.push_back("Its settings are saved in " + subject.file().string());
    std::ranges::copy(window->display.problems, std::back_inserter(verdict.problems));
  }
  return verdict;
}

std::string source_of(const Subject& subject, const std::string& name) {
  const auto found = subject.loaded().origins.find(name);
  if (found == subject.loaded().origins.end()) return "default";
  const std::string& origin = found->second;
  if (origin == kOverrideOrigin) return name == kViewKey ? "for now; never saved" : "not saved";
  if (origin.starts_with(file_for_all().string() + ":")) return "saved for all games";
  return subject.is_from_own_file(name) ? "saved for this game" : "from " + origin;
}

}  // namespace hdrlift::tune
