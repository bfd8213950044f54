#pragma once

#include <vulkan/vulkan_core.h>

namespace hdrlift::layer {

/// The hook of that name among those that make, destroy and ask about surfaces, or null.
PFN_vkVoidFunction surface_hook(const char* name);

}  // namespace hdrlift::layer
