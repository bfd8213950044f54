#include "core/render/expand/scene/model.hpp"

#include <cmath>
#include <numeric>

#include "core/render/expand/scene/statistics.hpp"

namespace hdrlift {
namespace {

/// A sample with the look undone: what goes into the curves, before the exposure, and what comes out.
struct Lesson {
  Channels stops, curved, signal;
  float shade = 1;
};

Channels saturated(const Channels& color, float saturation) {
  const float grey = luminance_of(color);
  return {grey + saturation * (color[0] - grey), grey + saturation * (color[1] - grey),
          grey + saturation * (color[2] - grey)};
}

Lesson lesson_of(const Sample& sample, const Look& look) {
  Lesson lesson{saturated(channels_of(sample.light), 1 - look.inset),
                saturated(channels_of(sample.signal), 1 / look.saturation), channels_of(sample.signal)};
  lesson.shade = 1 - look.shade * (sample.outwardness + 1.0F / 3);
  for (float& value : lesson.curved) value /= lesson.shade;
  for (float& value : lesson.stops)
    value = std::log2(std::max(value, 1e-12F)) + look.vignette * sample.outwardness;
  return lesson;
}

/// Each site's `anywhere`, then its `brightest`.
std::vector<Lesson> lessons_of(const Uncovered& seen, const Look& look) {
  std::vector<Lesson> lessons;
  lessons.reserve(2 * seen.sites.size());
  for (const Site& site : seen.sites) {
    lessons.push_back(lesson_of(site.anywhere, look));
    lessons.push_back(lesson_of(site.brightest, look));
  }
  return lessons;
}

Channels residual_of(const SceneModel& model, const Lesson& lesson) {
  Channels values;
  for (size_t c = 0; c < 3; ++c) values[c] = model.curves[c].signal_at(lesson.stops[c] + model.exposure);
  values = saturated(values, model.look.saturation);
  for (size_t c = 0; c < 3; ++c)
    values[c] = lesson.signal[c] - std::clamp(values[c], 0.0F, 1.0F) * lesson.shade;
  return values;
}

float size_of(const Channels& residual) {
  return std::max({std::abs(residual[0]), std::abs(residual[1]), std::abs(residual[2])});
}

/// The error that the look is chosen by. It is capped, so that the HUD has no say.
float misfit(const SceneModel& model, std::span<const Lesson> lessons) {
  float sum = 0;
  for (const Lesson& lesson : lessons) sum += std::min(size_of(residual_of(model, lesson)), 0.08F);
  return sum / static_cast<float>(std::max<size_t>(lessons.size(), 1));
}

/// The exposure at which `curve` meets the mid-tones: the mean of the densest half of their votes.
std::optional<float> exposure_for(const ToneCurve& curve, std::span<const Lesson> lessons) {
  constexpr size_t kFewest = 16;
  std::vector<float> votes;
  for (const Lesson& lesson : lessons) {
    const float green = lesson.curved[1];
    if (green > 0.1F && green < 0.85F * curve.signals().back())
      votes.push_back(*curve.stops_at(green) - lesson.stops[1]);
  }
  if (votes.size() < kFewest) return std::nullopt;
  std::ranges::sort(votes);
  const size_t half = votes.size() / 2;
  size_t best = 0;
  for (size_t first = 1; first + half < votes.size(); ++first) {
    if (votes[first + half] - votes[first] < votes[best + half] - votes[best]) best = first;
  }
  const std::span<const float> densest(&votes[best], half);
  return std::accumulate(densest.begin(), densest.end(), 0.0F) / static_cast<float>(half);
}

void fit_curves(SceneModel& model, std::span<const Lesson> lessons) {
  std::vector<CurvePoint> points(lessons.size());
  for (size_t c = 0; c < 3; ++c) {
    std::ranges::transform(lessons, points.begin(), [&](const Lesson& lesson) {
      return CurvePoint{lesson.stops[c] + model.exposure, std::clamp(lesson.curved[c], 0.0F, 1.0F)};
    });
    model.curves[c] = ToneCurve(points);
  }
}

/// Fits again without what the first fit shows to be the HUD, or an edge that has moved.
void refit_to_inliers(SceneModel& model, std::vector<Lesson> lessons) {
  std::vector<float> sizes(lessons.size());
  std::ranges::transform(lessons, sizes.begin(),
                         [&](const Lesson& lesson) { return size_of(residual_of(model, lesson)); });
  const float limit = 0.05F + 4 * median(sizes);
  std::erase_if(lessons, [&](const Lesson& lesson) { return size_of(residual_of(model, lesson)) > limit; });
  fit_curves(model, lessons);
}

std::optional<float> share_explained(const SceneModel& model, const Uncovered& seen,
                                     std::span<const Lesson> lessons) {
  constexpr size_t kFewestSites = 100;
  constexpr float kLeastVariation = 0.012F;
  // With more than this of the frame covered, what is covered counts as unexplained.
  constexpr float kEnoughUncovered = 0.5F;
  const size_t count = seen.sites.size();
  if (count < kFewestSites) return std::nullopt;
  float variation = 0, error = 0;
  std::vector<float> values(count);
  for (size_t c = 0; c < 3; ++c) {
    std::ranges::transform(seen.sites, values.begin(),
                           [&](const Site& site) { return channels_of(site.anywhere.signal)[c]; });
    const float middle = median(values);
    for (const float value : values) variation += std::abs(value - middle);
  }
  if (variation < kLeastVariation * 3 * static_cast<float>(count)) return std::nullopt;
  for (size_t site = 0; site < count; ++site) {
    for (const float value : residual_of(model, lessons[2 * site])) error += std::abs(value);
  }
  return std::max(1 - error / variation, 0.0F) * std::min(seen.share / kEnoughUncovered, 1.0F);
}

/// Measures how far bright pixels stray. Neighbours share bloom and grading, so their difference is the
/// noise.
void measure_residuals(SceneModel& model, const Uncovered& seen, std::span<const Lesson> lessons,
                       float rate) {
  // Half an 8-bit code, and as much again for the table's half floats and its straight segments.
  constexpr float kLeastNoise = 0.004F, kMostNoise = 0.04F;
  std::vector<float> sizes, differences;
  for (size_t site = 0; site < seen.sites.size(); ++site) {
    const Lesson& lesson = lessons[2 * site];
    const float level = std::ranges::max(lesson.signal);
    if (level < 0.3F || level > 0.98F) continue;
    const Channels here = residual_of(model, lesson);
    const Channels there = residual_of(model, lesson_of(seen.sites[site].beside, model.look));
    sizes.push_back(size_of(here));
    differences.push_back(std::abs(here[1] - there[1]));
  }
  // The median difference of two normal values is 0.95 of their deviation, and the noise is 2.5 deviations.
  model.noise = std::lerp(model.noise, std::clamp(2.6F * median(differences), kLeastNoise, kMostNoise), rate);
  model.spread = std::lerp(model.spread, quantile(sizes, 0.75F), rate);
}

constexpr uint32_t kLookParts = 4;

Look nudged(Look look, uint32_t part, float steps) {
  if (part == 0) look.saturation *= std::exp2(0.1F * steps);
  if (part == 1) look.vignette = std::clamp(look.vignette + 0.3F * steps, -4.0F, 0.0F);
  if (part == 2) {
    // In the mid-tones the two undo each other, so they move together.
    const float inset = std::clamp(look.inset + 0.1F * steps, 0.0F, 0.7F);
    look.saturation *= (1 - look.inset) / (1 - inset);
    look.inset = inset;
  }
  if (part == 3) {
    // So do these two: a stop is about a quarter of a mid-tone's signal.
    const float shade = std::clamp(look.shade + 0.05F * steps, 0.0F, 0.7F);
    look.vignette = std::min(look.vignette + 4 * (shade - look.shade), 0.0F);
    look.shade = shade;
  }
  look.saturation = std::clamp(look.saturation, 0.25F, 4.0F);
  return look;
}

/// Moves one part of the look, by up to `most` steps of this size, for as long as the fit gets clearly
/// better.
void improve_look(SceneModel& model, const Uncovered& seen, uint32_t part, float step, int most) {
  const auto misfit_of = [&](const Look& look) {
    SceneModel tried{.look = look, .exposure = model.exposure};
    const std::vector<Lesson> lessons = lessons_of(seen, look);
    fit_curves(tried, lessons);
    return misfit(tried, lessons);
  };
  float best = misfit_of(model.look);
  for (const float direction : {-step, step}) {
    int taken = 0;
    for (; taken < most; ++taken) {
      const Look look = nudged(model.look, part, direction);
      const float error = misfit_of(look);
      if (error > 0.985F * best) break;
      best = error;
      model.look = look;
    }
    if (taken > 0) return;
  }
}

/// Sets an exposure that puts the pivot near 0 stops, and fits the curves there.
void fit_afresh(SceneModel& model, std::span<const Lesson> lessons) {
  model.exposure = exposure_for(ToneCurve(), lessons).value_or(model.exposure);
  fit_curves(model, lessons);
}

}  // namespace

float SceneModel::pivot() const {
  return std::exp2(curves[1].stops_at(kKnee).value_or(0) - exposure);
}

SceneModel sketch_model(const Uncovered& seen, const Look& look) {
  SceneModel model{.look = look};
  const std::vector<Lesson> lessons = lessons_of(seen, look);
  fit_afresh(model, lessons);
  model.explains = share_explained(model, seen, lessons);
  return model;
}

SceneModel fit_model(const Uncovered& seen) {
  SceneModel model = sketch_model(seen);
  for (const float step : {1.0F, 0.4F}) {
    for (uint32_t part = 0; part < kLookParts; ++part) improve_look(model, seen, part, step, 8);
  }
  const std::vector<Lesson> lessons = lessons_of(seen, model.look);
  fit_afresh(model, lessons);
  refit_to_inliers(model, lessons);
  model.explains = share_explained(model, seen, lessons);
  measure_residuals(model, seen, lessons, 1);
  return model;
}

void refine_model(SceneModel& model, const Uncovered& seen, uint32_t round) {
  constexpr float kLookStep = 0.25F, kResidualRate = 0.25F;
  constexpr float kFurthestPivotStops = 2.5F;
  improve_look(model, seen, round % kLookParts, kLookStep, 1);
  const std::vector<Lesson> lessons = lessons_of(seen, model.look);
  model.exposure = exposure_for(model.curves[1], lessons).value_or(model.exposure);
  SceneModel newer = model;
  fit_curves(newer, lessons);
  refit_to_inliers(newer, lessons);

  // A new level or a new setting has brought another curve, or the old one has drifted along its table.
  if (misfit(model, lessons) > 2 * misfit(newer, lessons) + 0.01F ||
      std::abs(model.curves[1].stops_at(kKnee).value_or(0)) > kFurthestPivotStops) {
    model = fit_model(seen);
    return;
  }
  for (size_t c = 0; c < 3; ++c) model.curves[c].absorb(newer.curves[c]);
  model.explains = share_explained(model, seen, lessons);
  measure_residuals(model, seen, lessons, kResidualRate);
}

}  // namespace hdrlift
