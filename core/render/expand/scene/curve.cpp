#include "core/render/expand/scene/curve.hpp"

#include <cmath>
#include <vector>

#include "core/render/expand/scene/statistics.hpp"

namespace hdrlift {
namespace {

constexpr float kGamma = 2.2F;
constexpr float kPivotLight = 0.3F;
/// More samples than this make a median no surer, since they are alike.
constexpr float kEnoughSamples = 24;

float knot_at(float stops) {
  return std::clamp((stops - kLowestStop) * kKnotsPerStop, 0.0F, kKnots - 1.0F);
}

/// Reinhard's curve through `from`. It stands in where there are no samples.
float likely_signal(const CurvePoint& from, float stops) {
  const float light = std::min(std::pow(from.signal, kGamma), 0.9999F);
  const float odds = light / (1 - light) * std::exp2(stops - from.stops);
  return std::pow(odds / (1 + odds), 1 / kGamma);
}

/// The nearest signals that never fall, by pooling adjacent violators.
void make_rising(std::vector<CurvePoint>& points) {
  struct Pool {
    size_t first;
    float signal, weight;
  };
  std::vector<Pool> pools;
  for (size_t index = 0; index < points.size(); ++index) {
    Pool pool{index, points[index].signal, points[index].weight};
    for (; !pools.empty() && pools.back().signal > pool.signal; pools.pop_back()) {
      const Pool& before = pools.back();
      const float weight = before.weight + pool.weight;
      pool = {before.first, std::lerp(before.signal, pool.signal, pool.weight / weight), weight};
    }
    pools.push_back(pool);
    for (size_t member = pool.first; member <= index; ++member) points[member].signal = pool.signal;
  }
}

/// Whether the samples show where the curve ends: it has all but stopped rising over its last stop.
bool has_levelled(std::span<const CurvePoint> points) {
  const CurvePoint& last = points.back();
  return std::ranges::any_of(points, [&](const CurvePoint& point) {
    return point.stops < last.stops - 0.75F && point.signal > last.signal - 0.01F;
  });
}

float signal_between(const CurvePoint& below, const CurvePoint& above, float stops) {
  const float gap = above.stops - below.stops;
  const float straight = std::lerp(below.signal, above.signal, (stops - below.stops) / std::max(gap, 1e-6F));
  // From a dim room to a lamp with nothing between, a straight line would put the pivot far too high.
  return gap < 1 ? straight : std::clamp(likely_signal(below, stops), straight, above.signal);
}

}  // namespace

ToneCurve::ToneCurve() {
  tabulate();
}

ToneCurve::ToneCurve(std::span<const CurvePoint> samples) {
  // A counting sort, by knot.
  const auto nearest = [](const CurvePoint& sample) {
    return static_cast<size_t>(std::lrint(knot_at(sample.stops)));
  };
  std::array<size_t, kKnots + 1> starts{};
  for (const CurvePoint& sample : samples) ++starts[nearest(sample) + 1];
  for (size_t knot = 0; knot < kKnots; ++knot) starts[knot + 1] += starts[knot];
  std::vector<float> stops(samples.size()), signals(samples.size());
  std::array<size_t, kKnots> counts{};
  for (const CurvePoint& sample : samples) {
    const size_t knot = nearest(sample);
    const size_t index = starts[knot] + counts[knot]++;
    stops[index] = std::clamp(sample.stops, kLowestStop, stops_of(kKnots - 1));
    signals[index] = sample.signal;
  }
  for (size_t knot = 0; knot < kKnots; ++knot) {
    points_[knot] = {median(std::span(stops).subspan(starts[knot], counts[knot])),
                     median(std::span(signals).subspan(starts[knot], counts[knot])),
                     std::min(static_cast<float>(counts[knot]), kEnoughSamples)};
  }
  tabulate();
}

void ToneCurve::tabulate() {
  std::vector<CurvePoint> known;
  known.reserve(kKnots);
  std::ranges::copy_if(points_, std::back_inserter(known),
                       [](const CurvePoint& point) { return point.weight > 0; });
  if (known.empty()) known.push_back({0, std::pow(kPivotLight, 1 / kGamma), 1});
  make_rising(known);
  const bool levelled = has_levelled(known);

  size_t next = 0;
  for (size_t knot = 0; knot < kKnots; ++knot) {
    const float stops = stops_of(knot);
    while (next < known.size() && known[next].stops < stops) ++next;
    if (next == 0) {
      signals_[knot] = std::min(likely_signal(known.front(), stops), known.front().signal);
    } else if (next < known.size()) {
      signals_[knot] = signal_between(known[next - 1], known[next], stops);
    } else {
      signals_[knot] = std::max(known.back().signal, levelled ? 0 : likely_signal(known.back(), stops));
    }
  }
}

void ToneCurve::absorb(const ToneCurve& newer) {
  // What is left of a point's weight after a look that had samples there, and after one that had none.
  constexpr float kKept = 0.8F, kKeptUnseen = 0.98F;
  constexpr float kForgotten = 0.05F;
  for (size_t knot = 0; knot < kKnots; ++knot) {
    CurvePoint& point = points_[knot];
    const CurvePoint& seen = newer.points_[knot];
    point.weight = point.weight * (seen.weight > 0 ? kKept : kKeptUnseen) + seen.weight;
    if (point.weight < kForgotten) point.weight = 0;
    if (seen.weight == 0) continue;
    point.stops = std::lerp(point.stops, seen.stops, seen.weight / point.weight);
    point.signal = std::lerp(point.signal, seen.signal, seen.weight / point.weight);
  }
  tabulate();
}

float ToneCurve::look_up(const Table& table, float stops) {
  const float knot = knot_at(stops);
  const size_t below = std::min(static_cast<size_t>(knot), size_t{kKnots} - 2);
  return table[below] + (table[below + 1] - table[below]) * (knot - static_cast<float>(below));
}

std::optional<float> ToneCurve::look_back(const Table& table, float value) {
  const auto above = static_cast<size_t>(std::ranges::lower_bound(table, value) - table.begin());
  if (above == kKnots) return std::nullopt;
  if (above == 0) return kLowestStop;
  return stops_of(above) - (table[above] - value) / (table[above] - table[above - 1]) / kKnotsPerStop;
}

}  // namespace hdrlift
