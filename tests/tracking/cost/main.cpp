// layer_cost [hooks] [recording] [memory]
//
// Prints what following a game's images costs. XDG_DATA_DIRS must name a build's share and tests/share.
#include <cstdio>
#include <map>
#include <span>

#include "core/base/text.hpp"
#include "tests/tracking/cost/costs.hpp"

namespace hdrlift::test {

Game start_game(const char* settings, GameOptions options) {
  static const VkPhysicalDeviceVulkan13Features features{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES, .dynamicRendering = VK_TRUE};
  setenv("HDRLIFT", settings ? "1" : "0", 1);
  setenv("HDRLIFT_SET", strf("output.simulate=true;{}", settings ? settings : "").c_str(), 1);
  options.api_version = VK_API_VERSION_1_3;
  options.device_chain = &features;
  if (options.layers.empty()) options.instance_extensions = {VK_KHR_SURFACE_EXTENSION_NAME};
  return Game(std::move(options));
}

void print_figure(const std::string& what, const std::string& figure, const std::string& target, bool met) {
  std::puts(strf("{:<54}{}; target {}: {}", what, figure, target, met ? "met" : "MISSED").c_str());
  std::fflush(stdout);
}

}  // namespace hdrlift::test

int main(int argc, char** argv) {
  using namespace hdrlift::test;
  try {
    const std::map<std::string, void (*)()> parts{
        {"hooks", report_hooks}, {"recording", report_recording_time}, {"memory", report_video_memory}};
    for (const char* name : std::span(argv + 1, argv + argc)) {
      if (!parts.contains(name)) throw hdrlift::Error("\"{}\" is not hooks, recording or memory", name);
      parts.at(name)();
    }
    return 0;
  } catch (const std::exception& failure) {
    std::fprintf(stderr, "layer_cost: %s\n", failure.what());
    return 1;
  }
}
