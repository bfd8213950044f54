#pragma once

#include <map>
#include <string>

/// Keeps hdrlift nearer to the game than gamescope's Vulkan layer, which is what offers HDR under gamescope.
/// The loader takes implicit layers in the order in which the file system lists their manifests, and Steam's
/// container gathers them all in one folder, so no place of installation can settle it.
namespace hdrlift {

/// The variables that load gamescope's layer after every implicit layer. None when the caller's environment
/// does not turn it on as an implicit layer, and so none once they are set.
std::map<std::string, std::string> variables_that_put_gamescope_last();

}  // namespace hdrlift
