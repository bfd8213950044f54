#include "core/render/expand/scene/port.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace hdrlift {
namespace {

using Table = ToneCurve::Table;
using Weights = decltype(Port::curve);

/// The curve that the three channels share, as a part of its top, and by how many stops each is shifted from
/// it. A white balance moves a channel along the curve, and a tint after the curve scales it.
struct Shape {
  Table levels{};
  std::array<float, 3> shifts{};
};

Shape shape_of(const std::array<ToneCurve, 3>& curves, const std::array<float, 3>& tops) {
  Shape shape;
  for (size_t c = 0; c < 3; ++c) shape.shifts[c] = curves[c].stops_at(kKnee * tops[c]).value_or(0);
  for (size_t knot = 0; knot < kKnots; ++knot) {
    std::array<float, 3> parts{};
    for (size_t c = 0; c < 3; ++c)
      parts[c] = curves[c].signal_at(ToneCurve::stops_of(knot) + shape.shifts[c]) / tops[c];
    std::ranges::sort(parts);
    shape.levels[knot] = parts[1];
  }
  return shape;
}

float input_for(const Shape& shape, float level) {
  return std::exp2(ToneCurve::look_back(shape.levels, level).value_or(ToneCurve::stops_of(kKnots - 1)));
}

/// Of the light against the buffer's value, at the pivot, on logarithmic axes.
float slope_at_pivot(const Shape& shape) {
  // One knot is too few, so the slope is taken between these levels.
  constexpr float kBelow = 0.5F, kAbove = 0.645F;
  // A curve that is steeper than a cube there is a sign of too few samples.
  constexpr float kSteepest = 3;
  const float run = std::max(input_for(shape, kAbove) - input_for(shape, kBelow), 1e-6F);
  return std::min((rough_light(kAbove) - rough_light(kBelow)) / rough_light(kKnee) / run, kSteepest);
}

struct Goal {
  Weights powers;
  float added;
  float weight;
};

/// Least squares with no weight below zero, by coordinate descent.
Weights fit_weights(std::span<const Goal> goals) {
  constexpr int kSweeps = 200;
  std::array<Weights, 4> products{};
  Weights moments{}, weights{};
  for (const Goal& goal : goals) {
    for (size_t row = 0; row < weights.size(); ++row) {
      moments[row] += goal.weight * goal.powers[row] * goal.added;
      for (size_t column = 0; column < weights.size(); ++column)
        products[row][column] += goal.weight * goal.powers[row] * goal.powers[column];
    }
  }
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (size_t row = 0; row < weights.size(); ++row) {
      const float fitted = std::inner_product(weights.begin(), weights.end(), products[row].begin(), 0.0F);
      weights[row] = std::max(weights[row] + (moments[row] - fitted) / products[row][row], 0.0F);
    }
  }
  return weights;
}

}  // namespace

float rough_light(float signal) {
  return signal * signal * (0.8F + 0.2F * signal);
}

Port::Port(const std::array<ToneCurve, 3>& curves) {
  // Tone curves for linear light have a slope of 0.7 to 1.3 here. Passing on an encoded value has one of 2.2.
  constexpr float kLinearSlope = 1.5F, kEncodedSlope = 1.75F;
  // In its last few codes a curve is too flat to be turned around, and the buffer takes over.
  constexpr float kHighestLevel = 0.985F;
  constexpr int kLevels = 32;
  // Errors in lights count for less from this many times white, since displays roll them off.
  constexpr float kRolledOff = 5;

  for (size_t c = 0; c < 3; ++c) tops[c] = std::max(curves[c].signals().back(), 0.01F);
  const Shape shape = shape_of(curves, tops);
  pivot_stops = shape.shifts;
  const float slope = slope_at_pivot(shape);
  encoded = std::clamp((slope - kLinearSlope) / (kEncodedSlope - kLinearSlope), 0.0F, 1.0F);
  steepness = slope / (1 + 1.1F * encoded);

  std::array<Goal, kLevels> goals{};
  for (size_t index = 0; index < goals.size(); ++index) {
    const float level = std::lerp(kKnee, kHighestLevel, static_cast<float>(index + 1) / kLevels);
    const float light = light_at(1, std::log2(input_for(shape, level)) + pivot_stops[1]);
    const float above = (level - kKnee) / (1 - kKnee), second = above * above, fourth = second * second;
    const float tolerance = light * (1 + light * light / (kRolledOff * kRolledOff));
    goals[index] = {{second, fourth, fourth * fourth, fourth * fourth * fourth * fourth},
                    light - rough_light(level),
                    1 / (tolerance * tolerance)};
  }
  curve = fit_weights(goals);
}

float Port::light_at(size_t channel, float stops) const {
  const float value = std::exp2(stops - pivot_stops.at(channel));
  return rough_light(kKnee) *
         (1 + steepness * (value * std::lerp(1.0F, value * (0.9F + 0.1F * value), encoded) - 1));
}

float Port::light_at_top() const {
  return std::accumulate(curve.begin(), curve.end(), 1.0F);
}

void Port::approach(const Port& goal, float amount) {
  constexpr float kLargestChange = 0.015F;
  // A light of this many times the pivot stands for those that have clipped.
  constexpr float kClippedStops = 3;
  const auto clipped_light = [](const Port& port) {
    return port.light_at(1, port.pivot_stops[1] + kClippedStops);
  };
  float distance = std::abs(clipped_light(goal) / clipped_light(*this) - 1), curve_distance = 0;
  for (size_t term = 0; term < curve.size(); ++term)
    curve_distance += std::abs(goal.curve[term] - curve[term]);
  distance = std::max(distance, curve_distance / light_at_top());
  amount = std::min(amount, kLargestChange / std::max(distance, kLargestChange));

  const auto move = [amount](float& value, float to) { value = std::lerp(value, to, amount); };
  move(encoded, goal.encoded);
  move(steepness, goal.steepness);
  for (size_t term = 0; term < curve.size(); ++term) move(curve[term], goal.curve[term]);
  // Green's pivot goes with the curve on which the GPU finds the exposure, so it cannot trail.
  const float shift = goal.pivot_stops[1] - pivot_stops[1];
  for (size_t c = 0; c < 3; ++c) {
    move(tops[c], goal.tops[c]);
    pivot_stops[c] += shift;
    move(pivot_stops[c], goal.pivot_stops[c]);
  }
}

}  // namespace hdrlift
