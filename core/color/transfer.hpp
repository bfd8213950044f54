#pragma once

namespace hdrlift {

/// Where an HDR signal puts SDR white (BT.2408).
inline constexpr double kReferenceWhiteNits = 203;
inline constexpr double kPqPeakNits = 10000;
/// What 1.0 in scRGB stands for on Windows, and so in games.
inline constexpr double kScrgbWindowsNits = 80;

/// SMPTE ST 2084. Both clamp to its range.
double pq_encode(double nits);
double pq_decode(double signal);

/// IEC 61966-2-1. Both continue above 1 and mirror below 0, as extended sRGB does.
double srgb_encode(double light);
double srgb_decode(double signal);

/// How an SDR monitor would have turned the game's signal into light. BT.1886 is taken with a black of zero.
/// The values are shared with the shaders.
enum class SdrTransfer { gamma22, srgb, bt1886 };

/// Between signal and light, each 0 to 1.
double sdr_decode(SdrTransfer transfer, double signal);
double sdr_encode(SdrTransfer transfer, double light);

}  // namespace hdrlift
