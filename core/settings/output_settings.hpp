#pragma once

#include <optional>

#include "core/settings/key.hpp"

namespace hdrlift {

enum class EncodingChoice { automatic, hdr10, scrgb };

/// The values are shared with the shaders.
enum class View { picture, split, nits, clip, hud, scene, trust };

/// [output]: what is sent to the screen.
struct OutputSettings {
  EncodingChoice encoding = EncodingChoice::automatic;
  bool dither = true;
  bool simulate = false;
  View view = View::picture;
  bool notice = true;
  std::optional<double> scrgb_nits;

  bool operator==(const OutputSettings&) const = default;
};

/// [capture]: one frame, written to files.
struct CaptureSettings {
  std::optional<int> frame;
  std::string folder;

  bool operator==(const CaptureSettings&) const = default;
};

void add_output_keys(std::vector<Key>& table);

}  // namespace hdrlift
