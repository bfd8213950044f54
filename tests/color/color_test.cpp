#include <gtest/gtest.h>

#include <cmath>

#include "core/color/expand.hpp"
#include "core/color/half.hpp"
#include "core/color/itp.hpp"
#include "core/color/primaries.hpp"
#include "core/color/transfer.hpp"

namespace hdrlift {
namespace {

void expect_near(const Rgb& actual, const Rgb& expected, double tolerance) {
  EXPECT_NEAR(actual.r, expected.r, tolerance);
  EXPECT_NEAR(actual.g, expected.g, tolerance);
  EXPECT_NEAR(actual.b, expected.b, tolerance);
}

TEST(Transfer, PqMatchesSt2084) {
  for (const auto& [nits, signal] :
       {std::pair{100.0, 0.508078}, {203, 0.580689}, {1000, 0.751827}, {10000, 1}}) {
    EXPECT_NEAR(pq_encode(nits), signal, 1e-6);
    EXPECT_NEAR(pq_decode(signal), nits, nits * 1e-5);
  }
  EXPECT_EQ(pq_decode(0), 0);
}

TEST(Transfer, SdrCurvesMatchTheirStandardsAndInvert) {
  EXPECT_NEAR(sdr_decode(SdrTransfer::gamma22, 0.5), 0.217638, 1e-6);
  EXPECT_NEAR(sdr_decode(SdrTransfer::srgb, 0.5), 0.214041, 1e-6);
  EXPECT_NEAR(sdr_decode(SdrTransfer::srgb, 0.02), 0.001548, 1e-6);
  EXPECT_NEAR(sdr_decode(SdrTransfer::bt1886, 0.5), 0.189465, 1e-6);
  for (const auto transfer : {SdrTransfer::gamma22, SdrTransfer::srgb, SdrTransfer::bt1886}) {
    for (int code = 0; code < 256; ++code) {
      EXPECT_NEAR(255 * sdr_encode(transfer, sdr_decode(transfer, code / 255.0)), code, 1e-6);
    }
  }
}

TEST(Primaries, MatricesMatchBt2087AndBt2020) {
  const Matrix matrix = convert_primaries(kBt709, kBt2020);
  expect_near(matrix.rows[0], {0.6274, 0.3293, 0.0433}, 5e-5);
  expect_near(matrix.rows[1], {0.0691, 0.9195, 0.0114}, 5e-5);
  expect_near(matrix.rows[2], {0.0164, 0.0880, 0.8956}, 5e-5);
  expect_near(luminance_weights(kBt709), {0.2126, 0.7152, 0.0722}, 5e-5);
  expect_near(luminance_weights(kBt2020), {0.2627, 0.6780, 0.0593}, 5e-5);
}

TEST(Primaries, ExtendedSrgbReachesP3Red) {
  const Rgb red = convert_primaries(kDisplayP3, kBt709) * Rgb{1, 0, 0};
  expect_near(red.map(srgb_encode), {1.09, -0.23, -0.15}, 0.005);
}

TEST(Itp, GreysDifferByTheirPqDistance) {
  EXPECT_NEAR(delta_e_itp(grey(100), grey(203)), 720 * (0.580689 - 0.508078), 1e-3);
  expect_near(ictcp(grey(1000)), {0.751827, 0, 0}, 1e-6);
}

TEST(Half, MatchesIeee754) {
  EXPECT_EQ(float_to_half(1), 0x3c00);
  EXPECT_EQ(float_to_half(-2), 0xc000);
  EXPECT_EQ(float_to_half(65504), 0x7bff);
  EXPECT_EQ(float_to_half(1e6F), 0x7c00);
  EXPECT_EQ(float_to_half(1.0F / 3), 0x3555);
  EXPECT_EQ(half_to_float(1), 0x1p-24F);
  EXPECT_TRUE(std::isnan(half_to_float(float_to_half(NAN))));
  for (uint16_t half = 0; half <= 0x7c00; ++half) ASSERT_EQ(float_to_half(half_to_float(half)), half);
}

TEST(Bt2446a, MatchesTheReferenceValues) {
  for (const auto& [signal, nits] :
       {std::pair{0.1, 1.101}, {0.25, 11.634}, {0.5, 76.281}, {0.75, 278.977}, {1, 999.525}}) {
    expect_near(bt2446a_nits(grey(signal)), grey(nits), 1e-3);
  }
  expect_near(bt2446a_nits({0.75, 0.5, 0.25}), {222.315, 78.671, 12.099}, 2e-3);
}

}  // namespace
}  // namespace hdrlift
