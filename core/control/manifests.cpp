#include "core/control/manifests.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "core/base/error.hpp"
#include "core/settings/locations.hpp"

namespace hdrlift {
namespace {

constexpr size_t kLargestManifest = size_t{1} << 20;
constexpr const char* kLayerFolder = "vulkan/implicit_layer.d";

Manifest read_layer(const nlohmann::json& layer, const Path& file) {
  Manifest manifest{.file = file,
                    .name = layer.at("name").get<std::string>(),
                    .library = layer.value("library_path", ""),
                    .active = true};
  if (manifest.library.has_parent_path()) manifest.library = file.parent_path() / manifest.library;
  const nlohmann::json enable = layer.value("enable_environment", nlohmann::json::object());
  for (const auto& [name, value] : enable.items()) {
    if (environment(name.c_str()) != value.get<std::string>()) manifest.active = false;
  }
  const nlohmann::json disable = layer.value("disable_environment", nlohmann::json::object());
  for (const auto& [name, value] : disable.items()) {
    manifest.disable_variable = name;
    if (environment(name.c_str())) manifest.active = false;
  }
  const std::vector<std::string> requested = split(environment("VK_INSTANCE_LAYERS").value_or(""), ':');
  if (std::ranges::count(requested, manifest.name) > 0) manifest.active = true;
  return manifest;
}

void read_manifest(const Path& file, std::vector<Manifest>& manifests) {
  try {
    const nlohmann::json root = nlohmann::json::parse(read_file(file, kLargestManifest).value_or(""));
    if (root.contains("layer")) return manifests.push_back(read_layer(root["layer"], file));
    for (const nlohmann::json& layer : root.at("layers")) manifests.push_back(read_layer(layer, file));
  } catch (const std::exception&) {
    manifests.push_back({.file = file});
  }
}

}  // namespace

std::vector<Path> implicit_layer_folders() {
  if (environment("VK_IMPLICIT_LAYER_PATH")) return search_path("VK_IMPLICIT_LAYER_PATH", "");
  std::vector<Path> folders = search_path("VK_ADD_IMPLICIT_LAYER_PATH", "");
  const auto add = [&](const std::vector<Path>& roots) {
    for (const Path& root : roots) folders.push_back(root / kLayerFolder);
  };
  add({config_folder().parent_path()});
  add(search_path("XDG_CONFIG_DIRS", "/etc/xdg"));
  add({"/etc"});
  add(search_path("XDG_DATA_HOME", expand_home("~/.local/share").c_str()));
  add(search_path("XDG_DATA_DIRS", kDefaultDataDirs));
  return folders;
}

bool loader_searches(const Path& folder) {
  return std::ranges::any_of(implicit_layer_folders(), [&](const Path& searched) {
    std::error_code missing;
    return std::filesystem::equivalent(searched, folder, missing);
  });
}

Path own_manifest_folder() {
  return install_prefix() / "share" / kLayerFolder;
}

std::vector<Manifest> read_manifests(const std::vector<Path>& folders) {
  std::vector<Manifest> manifests;
  std::set<Path> seen;
  for (const Path& folder : folders) {
    for (const Path& file : files_in(folder, ".json")) {
      std::error_code problem;
      if (seen.insert(std::filesystem::weakly_canonical(file, problem)).second)
        read_manifest(file, manifests);
    }
  }
  return manifests;
}

}  // namespace hdrlift
