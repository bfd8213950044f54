#pragma once

#include "core/color/rgb.hpp"

namespace hdrlift {

/// HLG is relative. It is read as BT.2408's reference display shows it, which puts a signal of 75% at 203
/// nits.
inline constexpr double kHlgPeakNits = 1000;

/// The HLG EOTF of BT.2100, with a black of zero: signal to nits, both in BT.2020.
Rgb hlg_decode(const Rgb& signal);

}  // namespace hdrlift
