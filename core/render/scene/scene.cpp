#include "core/render/scene/scene.hpp"

#include "core/render/cells.hpp"
#include "core/render/scene/samples.hpp"
#include "spirv/scene_compare.h"
#include "spirv/scene_expose.h"
#include "spirv/scene_judge.h"
#include "spirv/scene_keep.h"
#include "spirv/scene_survey.h"
#include "spirv/scene_table.h"

namespace hdrlift {
namespace {

using enum Binding::Use;

// Of the files that shaders/scene/light.glsl includes, and of shaders/scene/cells.glsl.
constexpr uint32_t kStateSlot = 12;
constexpr uint32_t kTableSlot = 13;
constexpr uint32_t kLeewaySlot = 14;
constexpr uint32_t kCoverSlot = 15;
constexpr uint32_t kInkSlot = 16;
constexpr uint32_t kCellsSlot = 17;
constexpr uint32_t kStateBytes = 32;
constexpr uint32_t kCellBytes = 32;
constexpr Extent kTableSize{256, 6};
/// Of one tile.
constexpr uint32_t kRunsInRow = 8;

/// What the expansion binds. If nothing is read, it is as small as can be.
TrueLight add_true_light(Program& program, Extent frame, bool reads) {
  const auto sized = [&](Extent size) { return reads ? size : Extent{1, 1}; };
  const Extent cells = sized(cell_grid(frame).cells);
  const Extent runs = sized({groups_for(frame, kRunTile).width * kRunsInRow, frame.height});
  return {.planned = reads,
          .state = {kStateSlot, storage, program.add_buffer("scene state", kStateBytes)},
          .table = {kTableSlot, sampled, add_cell_image(program, "scene table", sized(kTableSize))},
          .leeway = {kLeewaySlot, sampled, add_cell_image(program, "scene leeway", cells)},
          .cover = {kCoverSlot, sampled, add_cell_image(program, "scene cover", cells)},
          .ink = {kInkSlot, storage, program.add_image("scene ink", VK_FORMAT_R16G16B16A16_UINT, runs)},
          .cells = {kCellsSlot, storage,
                    program.add_buffer("scene cells", kCellBytes * cells.width * cells.height)}};
}

void plan_keeping(Extent frame, Program& program) {
  const uint64_t bytes = sizeof(uint32_t) + sizeof(FloatPixel) * uint64_t{frame.pixels()};
  const uint32_t kept =
      program.add({.name = kKeptSceneResource,
                   .size = {static_cast<uint32_t>(std::min<uint64_t>(bytes, UINT32_MAX)), 1},
                   .readable = true});
  program.analysis.push_back(
      {"scene keep", {shaders::scene_keep}, {}, {{0, storage, kept}}, groups_for(frame, kCellGroup)});
}

}  // namespace

TrueLight plan_scene(const PlanInput& input, Plan& plan) {
  const Settings& settings = input.settings;
  const bool reads = settings.enabled && settings.expand.reads_scene();
  plan.scene = {.method_allows = settings.expand.method == ExpandMethod::adaptive,
                .reads = reads,
                .shows_leader = input.keeps_scene || settings.output.view == View::scene,
                .needs_guess = !settings.expand.protect_hud || settings.expand.hud_brightness != 1 ||
                               settings.output.view == View::hud,
                .transfer = settings.expand.sdr_transfer,
                .pin = settings.expand.scene_pin,
                .exclude = settings.expand.scene_exclude};

  Program& program = plan.program;
  const TrueLight light = add_true_light(program, input.source.size, reads);
  if (!reads) return light;

  const Binding& state = light.state;
  const Extent cells = cell_grid(input.source.size).cells;
  const Extent groups = groups_for(cells, kCellGroup);
  const uint32_t survey =
      program.add({.name = kSurveyResource, .size = {sizeof(Survey), 1}, .readable = true});
  program.analysis.push_back({"scene survey",
                              {shaders::scene_survey},
                              {},
                              {{0, storage, survey}},
                              groups_for({kSites.width, kSites.height * kMostTrials}, kCellGroup)});
  program.analysis.back().when.with = kSurveying;
  const size_t first_comparing = program.analysis.size();
  program.analysis.push_back(
      {"scene table", {shaders::scene_table}, {}, {{0, storage, light.table.resource}}, {3, 1}});
  const uint32_t verdict =
      program.add({.name = kVerdictResource, .size = {sizeof(float), 1}, .readable = true});
  program.analysis.push_back({"scene expose",
                              {shaders::scene_expose},
                              {},
                              {{0, storage, state.resource}, {1, storage, verdict}, light.table},
                              {1, 1}});

  const Level fine = add_level(program, "scene fine", cells);
  const uint32_t summaries = add_cell_image(program, "scene summaries", cells);
  program.analysis.push_back({"scene compare",
                              {shaders::scene_compare},
                              {},
                              {{0, storage, fine.images[0]},
                               {1, storage, fine.images[1]},
                               {2, storage, fine.images[2]},
                               {3, storage, summaries},
                               state,
                               light.table,
                               light.cells},
                              groups});
  const Level middle = add_reduced_level(program, "scene middle", fine);
  const Level wide = add_reduced_level(program, "scene wide", middle);
  std::vector<Binding> judged{{9, sampled, summaries},
                              {10, storage, light.leeway.resource},
                              {11, storage, light.cover.resource},
                              state};
  uint32_t slot = 0;
  for (const Level& level : {fine, middle, wide}) {
    for (const uint32_t image : level.images) judged.push_back({slot++, sampled, image});
  }
  program.analysis.push_back({"scene judge", {shaders::scene_judge}, {}, std::move(judged), groups});
  for (Pass& pass : std::span(program.analysis).subspan(first_comparing)) pass.when.with = kComparing;
  if (input.keeps_scene) plan_keeping(input.source.size, program);
  return light;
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
