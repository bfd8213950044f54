#include "core/control/layer_order.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/control/manifests.hpp"

namespace hdrlift {
namespace {

constexpr const char* kGamescopeSwitch = "ENABLE_GAMESCOPE_WSI";

std::string with_more(const char* variable, const std::vector<std::string>& more) {
  std::vector<std::string> all = split(environment(variable).value_or(""), ':');
  std::erase(all, "");
  for (const std::string& entry : more) {
    if (std::ranges::count(all, entry) == 0) all.push_back(entry);
  }
  return join(all, ":");
}

}  // namespace

std::map<std::string, std::string> variables_that_put_gamescope_last() {
  if (environment(kGamescopeSwitch) != "1" || environment("HDRLIFT_DISABLE")) return {};
  std::vector<std::string> names;
  std::vector<std::string> files;
  for (const Manifest& manifest : read_manifests(implicit_layer_folders())) {
    if (!manifest.is_gamescope() || !manifest.active || std::ranges::count(names, manifest.name) > 0)
      continue;
    names.push_back(manifest.name);
    files.push_back(manifest.file);
  }
  if (names.empty()) return {};
  // Layers that are asked for by name come after the implicit ones. Loaders before 1.4.326 move an implicit
  // layer there only while it is switched off, and 1.3.239 takes only the names of explicit layers.
  const char* explicit_path = environment("VK_LAYER_PATH") ? "VK_LAYER_PATH" : "VK_ADD_LAYER_PATH";
  return {{"VK_INSTANCE_LAYERS", with_more("VK_INSTANCE_LAYERS", names)},
          {kGamescopeSwitch, "0"},
          {explicit_path, with_more(explicit_path, files)}};
}

}  // namespace hdrlift
