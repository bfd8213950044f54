#include "core/render/output/output.hpp"

#include <cmath>

#include "core/color/half.hpp"
#include "core/image/nits_map.hpp"
#include "core/render/output/overlays.hpp"
#include "spirv/interface.h"

namespace hdrlift {
namespace {

using CapturedPixel = std::array<uint16_t, 6>;

static_assert(kNitsStops.size() == kNitsStopCount);

/// The brightest light, in units of white, that both the display and the signal can hold.
double peak_light(const Display& display) {
  return std::min(display.headroom(), kPqPeakNits / display.signal_white_nits());
}

/// What white is in the target's linear units.
double target_white(const Target& target, const Display& display) {
  switch (target.encoding) {
    case Encoding::hdr10: return display.signal_white_nits() / kPqPeakNits;
    case Encoding::scrgb: return display.signal_white_nits() / target.scrgb_nits;
    case Encoding::sdr: return 1 / peak_light(display);
    case Encoding::nits: break;
  }
  return display.white_nits;
}

glsl::Output output_block(const PlanInput& input, const Primaries& working) {
  const Target& target = input.target;
  const Display& display = input.display;
  const Primaries& primaries = target.encoding == Encoding::hdr10 ? kBt2020 : kBt709;
  const double white = target_white(target, display);
  const double peak = peak_light(display);
  const double codes = std::exp2(target.bits) - 1;
  double peak_signal = target.encoding == Encoding::hdr10 ? pq_encode(peak * display.signal_white_nits()) : 1;
  if (target.bits > 0) peak_signal = std::floor(peak_signal * codes + 1e-6) / codes;

  glsl::Output block{
      .to_target = block_matrix(convert_primaries(working, primaries) * white),
      .overlay_to_target =
          block_matrix(convert_primaries(kBt709, primaries) * (target.encoding == Encoding::sdr ? 1 : white)),
      .to_bt709_nits = block_matrix(convert_primaries(working, kBt709) * display.white_nits),
      .luminance_nits = luminance_weights(working) * display.white_nits,
      .peak = static_cast<float>(peak),
      .peak_signal = static_cast<float>(peak_signal),
      .dither = static_cast<float>(input.settings.output.dither && target.bits > 0 ? 1 / codes : 0),
      .black_nits = static_cast<float>(display.black_nits),
      .alpha_codes = static_cast<float>(target.bits == 10 ? 3 : codes),
      .source_limit = static_cast<float>(input.source.is_sdr() ? 0.999 : peak),
  };
  for (size_t index = 0; index < kNitsStops.size(); ++index) {
    const FloatPixel color = kNitsStops[index].color;
    block.nits_stops[index] = {color.r, color.g, color.b,
                               static_cast<float>(std::log2(kNitsStops[index].nits))};
  }
  return block;
}

/// Whole nits, because drivers round to them, in the order 0 <= min < MaxFALL <= MaxCLL <= max <= 10000.
HdrMetadata output_metadata(const Display& display, const Picture& picture) {
  const auto nits = [&](double light, double most) {
    return std::clamp(std::floor(light * display.signal_white_nits() + 1e-6), 2.0, most);
  };
  HdrMetadata metadata{.primaries = display.primaries, .max_nits = nits(display.headroom(), kPqPeakNits)};
  metadata.max_cll_nits = nits(picture.max_light, metadata.max_nits);
  metadata.max_fall_nits = nits(picture.max_mean_light, metadata.max_cll_nits);
  metadata.min_nits = std::clamp(display.black_nits * display.signal_scale, 0.0, metadata.max_fall_nits / 4);
  return metadata;
}

}  // namespace

void plan_output(const PlanInput& input, Picture picture, Plan& plan) {
  const Settings& settings = input.settings;
  plan.uniforms.output = bytes_of(output_block(input, picture.primaries));
  plan.metadata = output_metadata(input.display, picture);

  const uint64_t capture_bytes =
      sizeof(CapturedPixel) * (input.capture ? uint64_t{input.source.size.pixels()} : 1);
  const uint32_t capture =
      plan.program.add({.name = kCaptureResource,
                        .size = {static_cast<uint32_t>(std::min<uint64_t>(capture_bytes, UINT32_MAX)), 1},
                        .readable = true});
  picture.pass.bindings.push_back(glsl::slot::captured(capture));
  const View view = settings.enabled ? settings.output.view : View::picture;
  plan.shows_meter = view == View::nits;
  picture.pass.constants[glsl::constant::kView] = static_cast<uint32_t>(view);
  picture.pass.constants[glsl::constant::kShowsOriginal] = !settings.enabled;
  picture.pass.constants[glsl::constant::kCapture] = input.capture;
  for (const Form& form : picture.forms) {
    plan.program.drawings.push_back(
        {.pass = form.of(picture.pass), .area = input.source.size, .tile = picture.tile});
  }
  plan_overlays(input, plan.program);

  for (Drawing& drawing : plan.program.drawings) {
    drawing.pass.constants[glsl::constant::kEncoding] = static_cast<uint32_t>(input.target.encoding);
    drawing.pass.constants[glsl::constant::kSdrTransfer] =
        static_cast<uint32_t>(settings.expand.sdr_transfer);
  }
}

Capture read_capture(const std::byte* data, const PlanInput& input) {
  const Display& display = input.display;
  Capture capture{.before = Image(input.source.size),
                  .after = Image(input.source.size),
                  .source_is_sdr = input.source.is_sdr(),
                  .sdr_transfer = input.settings.expand.sdr_transfer,
                  .white_nits = display.white_nits,
                  .peak_nits = display.peak_nits,
                  .full_frame_nits = display.full_frame_nits,
                  .black_nits = display.black_nits};
  for (size_t index = 0; index < capture.before.pixels.size(); ++index) {
    CapturedPixel halves;
    std::memcpy(halves.data(), data + index * sizeof halves, sizeof halves);
    const auto color = [&](size_t first) {
      return Rgb{half_to_float(halves[first]), half_to_float(halves[first + 1]),
                 half_to_float(halves[first + 2])};
    };
    capture.before.pixels[index] = color(0);
    capture.after.pixels[index] = color(3);
  }
  return capture;
}

}  // namespace hdrlift
