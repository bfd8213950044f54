#pragma once

#include <string>

#include "core/render/expand/scene/supply.hpp"

namespace hdrlift {

/// Such as "rgba16f-1920x1080-2".
std::string name_of(const SceneRole& role);

/// Whether one in a list of names, with commas between, means `role`. A name may leave out any of its parts,
/// so "rgba16f-2" holds at every resolution.
bool is_named(const SceneRole& role, std::string_view names);

}  // namespace hdrlift
