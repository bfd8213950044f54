#pragma once

namespace hdrlift {

/// The luminance of a frame as it was shown: of its brightest pixel, and over all of them.
struct Reached {
  double peak_nits = 0;
  double mean_nits = 0;
};

}  // namespace hdrlift
