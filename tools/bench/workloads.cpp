#include "tools/bench/workloads.hpp"

#include <cmath>
#include <random>

#include "core/image/text.hpp"
#include "core/render/picture.hpp"
#include "spirv/output_floor.h"
#include "tools/images/pipeline.hpp"

namespace hdrlift {
namespace {

Plan floor_of(Plan plan) {
  plan.program = {.drawings = {{.pass = {.name = "copy", .shader = {shaders::output_floor}},
                                .area = plan.source.size,
                                .tile = kRunTile}}};
  return plan;
}

Image as_hdr10(const Image& sdr_signal) {
  constexpr double kPeakNits = 4000;
  const Matrix to_bt2020 = convert_primaries(kBt709, kBt2020);
  return sdr_signal.map([&](const FloatPixel& pixel) {
    const Rgb light = pixel.rgb().map([](double value) { return sdr_decode(SdrTransfer::gamma22, value); });
    const double gain = std::lerp(kReferenceWhiteNits, kPeakNits, std::pow(light.max(), 6));
    return FloatPixel((to_bt2020 * light * gain).map(pq_encode));
  });
}

/// By the nearest pixel, which keeps bands and the edges of a HUD as hard as a game draws them.
Image scaled(const Image& image, Extent size) {
  Image result(size);
  for (uint32_t y = 0; y < size.height; ++y) {
    for (uint32_t x = 0; x < size.width; ++x)
      result.at(x, y) = image.at(x * image.size.width / size.width, y * image.size.height / size.height);
  }
  return result;
}

}  // namespace

std::vector<Workload> make_workloads(const PlanInput& input, Extent size) {
  const Plan expand = plan_for(input, {.size = size}, {});
  const Plan tonemap =
      plan_for(input, {.size = size, .transfer = Transfer::pq, .primaries = kBt2020, .bits = 10}, {});
  std::vector<Workload> workloads{{"floor", floor_of(expand)}, {"expand", expand}, {"tonemap", tonemap}};
  if (expand.scene.reads) workloads.push_back({"read", expand, true});
  return workloads;
}

Image workload_scene(const Image& sdr_signal) {
  return sdr_signal.map([](const FloatPixel& pixel) {
    return FloatPixel(pixel.rgb().map([](double signal) {
      const double light = sdr_decode(SdrTransfer::gamma22, signal);
      return light / (1.05 - light);
    }));
  });
}

Image stand_in_scene() {
  constexpr Extent kSize{1280, 720};
  Coverage hud(kSize);
  draw_text(hud, "HEALTH 100   AMMO 24 / 96", 40, 650, 44);
  std::minstd_rand random;
  std::uniform_real_distribution grain(0.7, 1.0);

  Image scene(kSize);
  for (uint32_t y = 0; y < kSize.height; ++y) {
    for (uint32_t x = 0; x < kSize.width; ++x) {
      const double glow = 40 / (1 + std::hypot(x - 900.0, y - 160.0));
      const Rgb sky = mix({0.25, 0.45, 0.8}, {0.8, 0.8, 0.85}, y / 400.0) + Rgb{1, 0.9, 0.6} * glow;
      const Rgb ground =
          Rgb{0.4, 0.5, 0.25} * (grain(random) * (0.7 + 0.3 * std::sin(x / 37.0) * std::sin(y / 11.0)));
      const Rgb color = y < 330 + 40 * std::sin(x / 140.0) ? sky : ground;
      scene.at(x, y) =
          mix(color, grey(1), hud.at(x, y) / 255.0).map([](double value) { return std::min(value, 1.0); });
    }
  }
  return scene;
}

Image workload_frame(const Plan& plan, const Image& sdr_signal) {
  return scaled(plan.source.is_sdr() ? sdr_signal : as_hdr10(sdr_signal), plan.source.size);
}

}  // namespace hdrlift
