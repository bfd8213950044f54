#pragma once

#include <string>

#include "layer/tracking/tracker.hpp"

namespace hdrlift::layer {

class Device;

/// A device's tracker, with the functions beneath the hooks that feed it. A device has one only if it was
/// made while the scene was to be read. Otherwise the game gets none of these hooks.
struct Tracking : tracking::Tracker {
  /// Sets the device's `tracking`, or else its `untracked`. `info` is the game's own.
  static void start(Device& device, const VkDeviceCreateInfo& info);
  using Tracker::Tracker;

  /// The hook for a function that the layer beneath has. Null for a function that needs none.
  static PFN_vkVoidFunction hook(const char* name);

  /// In the order of command_hooks() and object_hooks().
  std::vector<PFN_vkVoidFunction> next_commands, next_objects;
};

struct Hook {
  const char* name;
  PFN_vkVoidFunction function;
};

/// A function that has several names has a hook for each, since a driver need not have them all.
std::span<const Hook> command_hooks();
std::span<const Hook> object_hooks();

}  // namespace hdrlift::layer
