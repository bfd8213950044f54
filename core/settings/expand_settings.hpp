#pragma once

#include "core/color/transfer.hpp"
#include "core/settings/key.hpp"

namespace hdrlift {

/// The values are shared with the shaders.
enum class ExpandMethod { none, curve, bt2446a };

/// [expand]: how an SDR game is shown in HDR.
struct ExpandSettings {
  ExpandMethod method = ExpandMethod::curve;
  SdrTransfer sdr_transfer = SdrTransfer::gamma22;
  bool deband = true;
  bool protect_hud = true;

  bool operator==(const ExpandSettings&) const = default;
};

void add_expand_keys(std::vector<Key>& table);

}  // namespace hdrlift
