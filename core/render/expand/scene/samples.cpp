#include "core/render/expand/scene/samples.hpp"

#include <map>

#include "core/render/expand/scene/statistics.hpp"

namespace hdrlift {
namespace {

bool is_black(const Sample& sample) {
  return std::ranges::max(channels_of(sample.signal)) < 0.002F;
}

bool is_white(const Sample& sample) {
  return std::ranges::min(channels_of(sample.signal)) > 0.98F;
}

/// The frame has one colour where the candidate has two. Near black or the top of a curve, that is natural.
bool hides_detail(const Site& site) {
  const float here = luminance_of(channels_of(site.anywhere.light));
  const float there = luminance_of(channels_of(site.beside.light));
  const float level = std::ranges::max(channels_of(site.anywhere.signal));
  return channels_of(site.anywhere.signal) == channels_of(site.beside.signal) && level > 0.08F &&
         level < 0.9F && std::max(here, there) > 1.15F * std::min(here, there);
}

/// What the scene makes white is brighter than nearly all that it does not. Returns that bound, for the
/// samples that `is_top` takes for white.
template <typename Test>
float least_light_for(const Sites& all, Test is_top) {
  std::vector<float> lights;
  lights.reserve(all.size());
  for (const Site& site : all) {
    if (!is_top(site.anywhere)) lights.push_back(luminance_of(channels_of(site.anywhere.light)));
  }
  return quantile(lights, 0.9F);
}

/// The colours that fill many sites although the candidate varies beneath, and are not the top of its curve.
std::vector<Channels> panel_colors(const Sites& all) {
  constexpr size_t kFewestSites = 8;
  std::map<Channels, std::vector<float>> flat;
  for (const Site& site : all) {
    const Sample& sample = site.anywhere;
    if (channels_of(sample.signal) != channels_of(site.beside.signal) ||
        channels_of(sample.signal) != channels_of(site.brightest.signal))
      continue;
    if (std::ranges::max(channels_of(sample.signal)) > 0.15F && !is_white(sample))
      flat[channels_of(sample.signal)].push_back(luminance_of(channels_of(sample.light)));
  }
  std::vector<Channels> colors;
  for (auto& entry : flat) {
    std::vector<float>& lights = entry.second;
    if (lights.size() < kFewestSites) continue;
    const float low = quantile(lights, 0.1F);
    if (quantile(lights, 0.9F) < 2 * low) continue;
    const auto has_color = [&](const Sample& sample) { return channels_of(sample.signal) == entry.first; };
    if (low < least_light_for(all, has_color)) colors.push_back(entry.first);
  }
  return colors;
}

}  // namespace

float luminance_of(const Channels& color) {
  return 0.2126390F * color[0] + 0.7151687F * color[1] + 0.0721923F * color[2];
}

Uncovered::Uncovered(const Sites& all) {
  const float least_white = least_light_for(all, is_white);
  const std::vector<Channels> panels = panel_colors(all);
  const auto is_painted = [&](const Sample& sample) {
    return is_white(sample) ? luminance_of(channels_of(sample.light)) < least_white
                            : std::ranges::count(panels, channels_of(sample.signal)) > 0;
  };

  size_t lit = 0;
  sites.reserve(all.size());
  for (const Site& site : all) {
    top = std::max(top, std::ranges::max(channels_of(site.brightest.light)));
    if (is_black(site.anywhere) && is_black(site.brightest)) continue;
    ++lit;
    if (hides_detail(site) || is_painted(site.anywhere)) continue;
    Site& kept = sites.emplace_back(site);
    if (is_painted(site.brightest)) kept.brightest = site.anywhere;
  }
  share = static_cast<float>(sites.size()) / static_cast<float>(std::max<size_t>(lit, 1));
}

}  // namespace hdrlift
