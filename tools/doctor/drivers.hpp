#pragma once

#include <string>
#include <vector>

namespace hdrlift {

/// A Vulkan device and its driver.
struct Driver {
  std::string device;
  /// As the driver describes itself: "Mesa 25.1.7".
  std::string description;
  bool is_mesa = false;
  /// Mesa's release.
  unsigned major = 0;
  unsigned minor = 0;
  bool is_software = false;
  /// Whether it has the extensions for HDR colour spaces and metadata.
  bool has_hdr_extensions = false;
};

/// None when Vulkan does not start.
std::vector<Driver> query_drivers();

}  // namespace hdrlift
