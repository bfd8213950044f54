#pragma once

#include <string>
#include <vector>

#include "core/base/files.hpp"

/// Implicit layers, found as the Vulkan loader finds them (LoaderLayerInterface.md, "Linux Layer Discovery").
namespace hdrlift {

inline constexpr const char* kDefaultDataDirs = "/usr/local/share:/usr/share";

struct Manifest {
  Path file;
  /// Empty when the file is damaged.
  std::string name;
  /// Absolute, unless it is a bare name for the dynamic linker to find.
  Path library;
  /// Whether the caller's environment turns the layer on.
  bool active = false;
  std::string disable_variable;

  bool is_hdrlift() const { return name.starts_with("VK_LAYER_HDRLIFT_"); }
  bool is_gamescope() const { return name.starts_with("VK_LAYER_FROG_gamescope_wsi"); }
};

/// In the order of the loader's search.
std::vector<Path> implicit_layer_folders();
bool loader_searches(const Path& folder);
/// Where the manifests that came with this command are.
Path own_manifest_folder();

/// Every layer in the folders, in order. A file that several of them lead to is read once.
std::vector<Manifest> read_manifests(const std::vector<Path>& folders);

}  // namespace hdrlift
