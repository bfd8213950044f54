#include "core/render/grade/grade.hpp"

#include <cmath>
#include <stdexcept>

#include "core/render/source_light.hpp"
#include "spirv/grade_adapt.h"
#include "spirv/grade_blur.h"
#include "spirv/grade_bright.h"
#include "spirv/interface.h"

namespace hdrlift {
namespace {

constexpr size_t kBlockOffset = glsl::Grade::kOffset;
constexpr VkFormat kHalfFloats = VK_FORMAT_R16G16B16A16_SFLOAT;
/// Cells of the bloom's grid along the picture's shorter side.
constexpr uint32_t kBloomCells = 128;

double glow_bound(const GradeSettings& settings) {
  return settings.bloom ? settings.bloom_strength : 0;
}

glsl::Grade grade_block(const PlanInput& input, const Picture& picture) {
  const GradeSettings& settings = input.settings.grade;
  const std::optional<LutAsset>& lut = input.assets.lut;
  const Rgb lut_high = lut ? lut->high : grey(1);
  return {
      .to_light = block_matrix(source_to_light(input, picture.primaries)),
      .to_bt709 = block_matrix(convert_primaries(picture.primaries, kBt709)),
      .from_bt709 = block_matrix(convert_primaries(kBt709, picture.primaries)),
      .luminance = luminance_weights(picture.primaries),
      .exposure = static_cast<float>(std::exp2(settings.exposure_stops.value_or(0))),
      .lut_low = lut ? lut->low : Rgb{},
      .lut_strength = static_cast<float>(settings.lut_strength),
      .lut_high = lut_high,
      .lut_white = static_cast<float>(sdr_decode(input.settings.expand.sdr_transfer, lut_high.min())),
      .adaptation_target = static_cast<float>(settings.adaptation_target),
      .adaptation_limit_stops = static_cast<float>(settings.adaptation_limit_stops),
      .to_light_seconds = static_cast<float>(settings.adaptation_to_light_seconds),
      .to_dark_seconds = static_cast<float>(settings.adaptation_to_dark_seconds),
      .bloom_strength = static_cast<float>(settings.bloom_strength),
      .bloom_threshold = static_cast<float>(settings.bloom_threshold),
      .bloom_sigma = static_cast<float>(settings.bloom_radius * kBloomCells),
      .max_light = static_cast<float>(picture.max_light + glow_bound(settings)),
      .headroom = static_cast<float>(input.display.headroom()),
  };
}

void append_block(const glsl::Grade& block, Bytes& stage) {
  if (stage.size() > kBlockOffset) throw std::logic_error("the stage's uniform block runs into the grade's");
  stage.resize(kBlockOffset + sizeof block);
  std::memcpy(&stage[kBlockOffset], &block, sizeof block);
}

/// Adds the passes that make the glow, and returns the image that holds it.
uint32_t plan_bloom(const PlanInput& input, Program& program, std::vector<Pass>& passes) {
  const Extent size = input.source.size;
  const auto cells = [&](uint32_t side) {
    const double shorter = std::max(std::min(size.width, size.height), 1U);
    return static_cast<uint32_t>(std::lround(kBloomCells * std::clamp(side / shorter, 1.0, 8.0)));
  };
  const Extent grid{cells(size.width), cells(size.height)};
  const Extent doubled{2 * grid.width, grid.height};
  const uint32_t bright = program.add_image("bloom bright", kHalfFloats, grid);
  const uint32_t across = program.add_image("bloom across", kHalfFloats, doubled);
  const uint32_t glow = program.add_image("bloom glow", kHalfFloats, grid);
  passes.push_back({.name = "bloom bright",
                    .shader = {shaders::grade_bright},
                    .constants = source_constants(input),
                    .bindings = {glsl::slot::bright_image(bright)},
                    .groups = groups_for(grid, kTile)});
  passes.push_back({.name = "bloom across",
                    .shader = {shaders::grade_blur},
                    .bindings = {glsl::slot::blurred_image(across), glsl::slot::unblurred(bright)},
                    .groups = groups_for(doubled, kTile)});
  passes.push_back({.name = "bloom down",
                    .shader = {shaders::grade_blur},
                    .constants = {{glsl::constant::kBlursDown, 1}},
                    .bindings = {glsl::slot::blurred_image(glow), glsl::slot::unblurred(across)},
                    .groups = groups_for(grid, kTile)});
  return glow;
}

/// Fills the slot of a feature that is off. Nothing reads it.
Resource placeholder(const char* name, uint32_t depth) {
  return {.name = name,
          .format = kHalfFloats,
          .size = {1, 1},
          .depth = depth,
          .contents = std::make_shared<const Bytes>(8 * depth)};
}

/// Keeps the metadata true of the graded picture.
void widen_bounds(const PlanInput& input, Picture& picture) {
  const GradeSettings& settings = input.settings.grade;
  // The tone mapper's bounds hold whatever it is given.
  if (input.source.transfer != Transfer::sdr) return;
  const double gain = std::exp2(settings.exposure_stops.value_or(0) +
                                (settings.adaptation ? settings.adaptation_limit_stops : 0));
  const double headroom = input.display.headroom();
  picture.max_light = std::min((picture.max_light + glow_bound(settings)) * gain, headroom);
  picture.max_mean_light = std::min((picture.max_mean_light + glow_bound(settings)) * gain, headroom);
  if (input.assets.lut) {
    // A table may turn anything into white.
    picture.max_light = std::max(picture.max_light, 1.0);
    picture.max_mean_light = std::max(picture.max_mean_light, 1.0);
  }
}

}  // namespace

void plan_grade(const PlanInput& input, const Binding& bars, size_t first_of_stage, Picture& picture,
                Plan& plan) {
  const GradeSettings& settings = input.settings.grade;
  Program& program = plan.program;
  append_block(grade_block(input, picture), plan.uniforms.stage);
  widen_bounds(input, picture);

  std::vector<Pass> passes;
  const Binding adaptation = glsl::slot::grade_adaptation(program.add_buffer(
      settings.adaptation ? "adaptation" : "no adaptation", sizeof(glsl::GradeAdaptation)));
  if (settings.adaptation) {
    passes.push_back({.name = "adaptation",
                      .shader = {shaders::grade_adapt},
                      .constants = source_constants(input),
                      .bindings = {adaptation},
                      .groups = {1, 1}});
  }
  const uint32_t glow =
      settings.bloom ? plan_bloom(input, program, passes) : program.add(placeholder("no bloom", 1));
  const uint32_t lut = program.add(input.assets.lut ? input.assets.lut->changes : placeholder("no lut", 2));
  const std::optional<Resource> curve = input.assets.lut ? input.assets.lut->curve : std::nullopt;
  // Without a curve nothing reads its slot, so any flat image fills it.
  const uint32_t curve_image = curve ? program.add(*curve) : glow;

  const bool brightens = settings.exposure_stops || settings.adaptation || settings.bloom;
  const auto attach = [&](Pass& pass) {
    pass.bindings.insert(pass.bindings.end(),
                         {adaptation, bars, glsl::slot::grade_glow(glow), glsl::slot::grade_lut(lut),
                          glsl::slot::grade_curve(curve_image)});
    pass.constants.merge(source_constants(input));
    pass.constants[glsl::constant::kGradeExposure] = settings.exposure_stops.has_value();
    pass.constants[glsl::constant::kGradeAdaptation] = settings.adaptation;
    pass.constants[glsl::constant::kGradeBloom] = settings.bloom;
    pass.constants[glsl::constant::kGradeLut] = input.assets.lut.has_value();
    pass.constants[glsl::constant::kGradeCurve] = curve.has_value();
    pass.constants[glsl::constant::kGradeRollOff] = brightens && input.source.is_sdr();
  };
  attach(picture.pass);
  // The tone mapper measures the graded picture, so its passes grade too, and run after the grade's own.
  const auto stage = program.analysis.begin() + static_cast<std::ptrdiff_t>(first_of_stage);
  if (!input.source.is_sdr()) std::for_each(stage, program.analysis.end(), attach);
  program.analysis.insert(stage, passes.begin(), passes.end());
}

}  // namespace hdrlift
