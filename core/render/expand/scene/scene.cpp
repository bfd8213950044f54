#include "core/render/expand/scene/scene.hpp"

#include "spirv/interface.h"
#include "spirv/scene_expose.h"
#include "spirv/scene_keep.h"
#include "spirv/scene_survey.h"

namespace hdrlift {
namespace {

void plan_keeping(Extent frame, Program& program) {
  const uint64_t bytes = sizeof(uint32_t) + sizeof(FloatPixel) * uint64_t{frame.pixels()};
  const uint32_t kept =
      program.add({.name = kKeptSceneResource,
                   .size = {static_cast<uint32_t>(std::min<uint64_t>(bytes, UINT32_MAX)), 1},
                   .readable = true});
  program.analysis.push_back(
      {"scene keep", {shaders::scene_keep}, {}, {glsl::slot::kept(kept)}, groups_for(frame, kTile)});
}

}  // namespace

SceneResources plan_scene(const PlanInput& input, Plan& plan) {
  const Settings& settings = input.settings;
  const bool reads = settings.enabled && settings.expand.reads_scene();
  plan.scene = {.method_allows = settings.expand.method == ExpandMethod::adaptive,
                .reads = reads,
                .shows_leader = input.keeps_scene || settings.output.view == View::scene,
                .pin = settings.expand.scene_pin,
                .exclude = settings.expand.scene_exclude};

  Program& program = plan.program;
  // A texel for each column of pixels that an invocation draws.
  const Extent frame = input.source.size;
  const Extent columns = reads ? Extent{frame.width, groups_for(frame, kColumnTile).height} : Extent{1, 1};
  const SceneResources resources{
      .reads = reads,
      .exposure = glsl::slot::exposure(program.add_buffer("scene exposure", sizeof(glsl::Exposure))),
      .ink = glsl::slot::ink_image(program.add_image("scene ink", VK_FORMAT_R16G16B16A16_UINT, columns))};
  if (!reads) return resources;

  const uint32_t survey =
      program.add({.name = kSurveyResource, .size = {sizeof(glsl::Survey), 1}, .readable = true});
  program.analysis.push_back({.name = "scene survey",
                              .shader = {shaders::scene_survey},
                              .bindings = {glsl::slot::survey(survey)},
                              .groups = groups_for({kSites.width, kSites.height * kMostTrials}, kTile),
                              .when = {.with = kSurveying}});
  const uint32_t agreement =
      program.add({.name = kVerdictResource, .size = {sizeof(glsl::Agreement), 1}, .readable = true});
  program.analysis.push_back({.name = "scene expose",
                              .shader = {shaders::scene_expose},
                              .bindings = {resources.exposure, glsl::slot::agreement(agreement)},
                              .groups = {1, 1},
                              .when = {.with = kComparing}});
  if (input.keeps_scene) plan_keeping(frame, program);
  return resources;
}

Image read_kept_scene(const std::byte* data, Extent size) {
  uint32_t present = 0;
  std::memcpy(&present, data, sizeof present);
  if (!present) return {};
  Image image(size);
  std::memcpy(static_cast<void*>(image.pixels.data()), data + sizeof present,
              size.pixels() * sizeof(FloatPixel));
  return image;
}

}  // namespace hdrlift
