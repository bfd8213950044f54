#pragma once

#include "core/image/image.hpp"

/// These constants are shared with the shaders.
namespace hdrlift {

/// The pixels that one workgroup of a pass that writes the target covers: with one for each invocation, and
/// with a run of them, as first_of_run() of shaders/output/encode.glsl has it.
inline constexpr Extent kTile{8, 8};
inline constexpr Extent kRunTile{128, 8};
/// The same for the expansion, in which each invocation draws a column.
inline constexpr Extent kColumnTile{64, 16};

/// The expansion analyses a frame in cells of this many samples each way.
inline constexpr uint32_t kCell = 16;
/// The signal of 30% of white, near enough with every transfer function. Below it, games' curves are kept.
inline constexpr float kKnee = 0.58F;
inline constexpr uint32_t kMostHudRects = 64;

/// A learned tone curve has a knot every sixth of a stop, from 8 stops below its pivot.
inline constexpr uint32_t kKnots = 96;
inline constexpr float kKnotsPerStop = 6;
inline constexpr float kLowestStop = -8;
/// A survey samples each of its trials at these sites.
inline constexpr Extent kSites{48, 32};
inline constexpr uint32_t kMostTrials = 12;

inline constexpr uint32_t kNitsStopCount = 12;
inline constexpr uint32_t kMeterTallies = 256;
/// The readout of the nits view is a row of columns, each as wide as a digit. Its two numbers end before
/// these.
inline constexpr uint32_t kReadoutColumns = 24;
inline constexpr uint32_t kReadoutDigits = 5;
inline constexpr uint32_t kReadoutPeakEnd = 9;
inline constexpr uint32_t kReadoutMeanEnd = 20;

}  // namespace hdrlift
