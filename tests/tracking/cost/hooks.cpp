// Which of the driver's commands a game gets from hdrlift in its place.
#include <dlfcn.h>

#include <regex>
#include <set>

#include "core/base/files.hpp"
#include "core/base/text.hpp"
#include "tests/tracking/cost/costs.hpp"

namespace hdrlift::test {
namespace {

/// Every command that the installed headers know.
std::set<std::string> command_names() {
  const std::string header = read_file(HDRLIFT_VULKAN_HEADER, SIZE_MAX / 2).value();
  const std::regex declaration(R"(\*PFN_(vkCmd\w+)\))");
  std::set<std::string> names;
  for (std::sregex_iterator found(header.begin(), header.end(), declaration); found != std::sregex_iterator();
       ++found)
    names.insert((*found)[1]);
  return names;
}

void report_hooked(const char* what, const char* settings, const char* pattern) {
  static const std::set<std::string> names = command_names();
  const Game game = start_game(settings);
  int offered = 0;
  int hooked = 0;
  for (const std::string& name : names) {
    Dl_info found{};
    if (!std::regex_search(name, std::regex(pattern)) || !dladdr(game.find<void*>(name.c_str()), &found))
      continue;
    ++offered;
    hooked += std::string_view(found.dli_fname).ends_with("libhdrlift.so");
  }
  print_figure(what, strf("{} of {}", hooked, offered), "0", hooked == 0 && offered > 0);
}

}  // namespace

void report_hooks() {
  report_hooked("Commands through hdrlift, with reading off", "expand.scene=off", "vkCmd");
  // A desktop of X11 alone has no HDR.
  setenv("DISPLAY", ":none", 1);
  unsetenv("WAYLAND_DISPLAY");
  report_hooked("Commands through hdrlift, on an SDR desktop", "output.simulate=false", "vkCmd");
  unsetenv("DISPLAY");
  report_hooked("Draws and binds through hdrlift, while it reads", "", "Draw|Dispatch|Bind|Push");
}

}  // namespace hdrlift::test
