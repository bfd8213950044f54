#include "core/display/compositor.hpp"

#include "core/base/files.hpp"
#include "core/base/text.hpp"
#include "protocols/color-management-v1.h"

namespace hdrlift {

Compositor compositor_with(std::string_view interface) {
  // Other compositors have adopted some of the protocols with these makers' names, but not these.
  if (interface == "org_kde_plasma_shell") return Compositor::kwin;
  if (interface == "hyprland_surface_manager_v1") return Compositor::hyprland;
  return Compositor::other;
}

Compositor compositor_of_session() {
  for (const std::string& name : split(lower(environment("XDG_CURRENT_DESKTOP").value_or("")), ':')) {
    if (name == "kde") return Compositor::kwin;
    if (name == "hyprland") return Compositor::hyprland;
  }
  return Compositor::other;
}

void ColorAbilities::note(std::string_view event, uint32_t value) {
  if (event == "supported_feature") features.insert(value);
  if (event == "supported_tf_named") transfers.insert(value);
  if (event == "supported_primaries_named") primaries.insert(value);
}

bool ColorAbilities::takes_hdr10() const {
  return features.contains(WP_COLOR_MANAGER_V1_FEATURE_PARAMETRIC) &&
         transfers.contains(WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_ST2084_PQ) &&
         primaries.contains(WP_COLOR_MANAGER_V1_PRIMARIES_BT2020);
}

}  // namespace hdrlift
