#include "core/render/scene/samples.hpp"

#include "core/render/scene/statistics.hpp"

namespace hdrlift {
namespace {

bool is_black(const Sample& sample) {
  return std::ranges::max(sample.signal) < 0.002F;
}

bool is_white(const Sample& sample) {
  return std::ranges::min(sample.signal) > 0.98F;
}

/// The frame has one colour where the candidate has two. Near black or the top of a curve, that is natural.
bool hides_detail(const Site& site) {
  const float here = luminance_of(site.anywhere.light);
  const float there = luminance_of(site.beside.light);
  const float level = std::ranges::max(site.anywhere.signal);
  return site.anywhere.signal == site.beside.signal && level > 0.08F && level < 0.9F &&
         std::max(here, there) > 1.15F * std::min(here, there);
}

}  // namespace

float luminance_of(const Channels& color) {
  return 0.2126390F * color[0] + 0.7151687F * color[1] + 0.0721923F * color[2];
}

Uncovered::Uncovered(const Sites& all) {
  std::vector<float> lights;
  lights.reserve(all.size());
  for (const Site& site : all) {
    top = std::max(top, std::ranges::max(site.brightest.light));
    if (!is_white(site.anywhere)) lights.push_back(luminance_of(site.anywhere.light));
  }
  // What the scene makes white is brighter than nearly all that it does not.
  const float least_white = quantile(lights, 0.9F);
  const auto is_painted_white = [&](const Sample& sample) {
    return is_white(sample) && luminance_of(sample.light) < least_white;
  };

  size_t lit = 0;
  sites.reserve(all.size());
  for (const Site& site : all) {
    if (is_black(site.anywhere) && is_black(site.brightest)) continue;
    ++lit;
    if (hides_detail(site) || is_painted_white(site.anywhere)) continue;
    Site& kept = sites.emplace_back(site);
    if (is_painted_white(site.brightest)) kept.brightest = site.anywhere;
  }
  share = static_cast<float>(sites.size()) / static_cast<float>(std::max<size_t>(lit, 1));
}

}  // namespace hdrlift
