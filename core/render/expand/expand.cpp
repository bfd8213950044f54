#include "core/render/expand/expand.hpp"

#include <cmath>

#include "core/render/cells.hpp"
#include "spirv/expand_deband.h"
#include "spirv/expand_limit.h"
#include "spirv/expand_measure.h"
#include "spirv/expand_picture.h"
#include "spirv/expand_predict.h"
#include "spirv/expand_tally.h"

namespace hdrlift {
namespace {

// Of shaders/expand/common.glsl, and of the shaders that have constants of their own.
constexpr uint32_t kMethodConstant = 0;
constexpr uint32_t kDebandConstant = 1;
constexpr uint32_t kProtectHudConstant = 2;
constexpr uint32_t kSecondDebandConstant = 3;
constexpr uint32_t kHudRectsConstant = 3;
constexpr uint32_t kContrastConstant = 4;
constexpr uint32_t kSaturationConstant = 5;
constexpr uint32_t kOriginConstant = 6;
constexpr uint32_t kSceneViewConstant = 7;
constexpr size_t kMostHudRects = 64;
constexpr uint32_t kStateBytes = 256;
constexpr uint32_t kMemoryBytes = 48;

/// The room above white on the display that the gains were fitted for.
constexpr double kFittedRoom = 1000 / kReferenceWhiteNits - 1;

/// The images of a level of the pyramid.
enum : size_t { kLight, kVotes, kMarks };

/// The values of kOrigin in shaders/expand/adaptive.glsl.
enum : uint32_t { kGuessed, kBlended, kRead };

using Use = Binding::Use;
using Constants = decltype(Pass::constants);

/// The block Expand of shaders/expand/common.glsl.
struct ExpandBlock {
  BlockMatrix to_panel;
  Extent cells;
  std::array<float, 2> pixel_to_cells;
  float sample_step, codes, headroom, full_frame;
  std::array<float, 2> strength;
  float contrast, saturation, widen_gamut, hud_brightness, hud_rect_area;
  alignas(16) std::array<std::array<float, 4>, kMostHudRects> hud_rects;
};

/// The most that a pixel may reach, in units of white.
double highlight_limit(const PlanInput& input) {
  const ExpandSettings& settings = input.settings.expand;
  if (settings.method == ExpandMethod::none) return 1;
  const Display& display = input.display;
  const double nits = std::min(display.peak_nits, settings.highlight_nits.value_or(display.peak_nits));
  const double headroom = std::max(nits / display.white_nits, 1.0);
  if (settings.method == ExpandMethod::adaptive) return headroom;
  // A fixed curve always takes white to its limit, so its strength is in that limit.
  return std::lerp(1.0, headroom, std::min(settings.look().strength, 1.0));
}

void set_hud_rects(const std::vector<ScreenRect>& rects, Extent size, ExpandBlock& block) {
  size_t count = 0;
  for (const ScreenRect& rect : rects) {
    // One with no width could end the shader's list.
    if (rect.width == 0 || count == kMostHudRects) continue;
    block.hud_rects.at(count++) = {static_cast<float>(rect.x * size.width),
                                   static_cast<float>(rect.y * size.height),
                                   static_cast<float>((rect.x + rect.width) * size.width),
                                   static_cast<float>((rect.y + rect.height) * size.height)};
    block.hud_rect_area += static_cast<float>(rect.width * rect.height);
  }
}

ExpandBlock expand_block(const PlanInput& input, const CellGrid& grid) {
  const ExpandSettings& settings = input.settings.expand;
  const ExpandLook look = settings.look();
  const double headroom = highlight_limit(input);
  // On a brighter display, lights take up some of the extra range, and surfaces stay as they are.
  const double core_boost = std::sqrt(std::max((headroom - 1) / kFittedRoom, 1.0));
  ExpandBlock block{
      .to_panel = block_matrix(convert_primaries(kBt709, input.display.primaries)),
      .cells = grid.cells,
      .pixel_to_cells = grid.pixel_to_cells(),
      .sample_step = static_cast<float>(grid.step),
      .codes = static_cast<float>(std::exp2(input.source.bits) - 1),
      .headroom = static_cast<float>(headroom),
      .full_frame = static_cast<float>(input.display.full_frame_headroom()),
      .strength = {static_cast<float>(look.strength), static_cast<float>(look.strength * core_boost)},
      .contrast = static_cast<float>(look.contrast),
      .saturation = static_cast<float>(look.saturation),
      .widen_gamut = static_cast<float>(look.widen_gamut),
      .hud_brightness = static_cast<float>(settings.hud_brightness),
  };
  set_hud_rects(settings.hud_rects, input.source.size, block);
  return block;
}

std::vector<Picture::Form> forms_for(const TrueLight& true_light) {
  std::vector<Picture::Form> forms{{{.without = kReading}, {{kOriginConstant, kGuessed}}}};
  if (true_light.planned) {
    forms.push_back({{kReading, kGuessless}, {{kOriginConstant, kBlended}}});
    forms.push_back({{.with = kGuessless}, {{kOriginConstant, kRead}}});
  }
  return forms;
}

/// The value of kSceneView in shaders/expand/adaptive.glsl.
uint32_t scene_view(View view) {
  return view == View::scene ? 1 : view == View::trust ? 2 : view == View::hud ? 3 : 0;
}

/// Adds the analysis passes and what they share to a program, which it does not own.
class Analysis {
 public:
  Analysis(Program& program, Extent cells, Constants constants)
      : program_(program),
        first_pass_(program.analysis.size()),
        cells_(cells),
        constants_(std::move(constants)),
        state_(program.add_buffer("expand state", kStateBytes)),
        memories_(program.add_buffer("expand memories", kMemoryBytes * cells.width * cells.height)),
        fine_(add_level(program, "expand fine", cells)),
        colours_(add_image("colours", cells)),
        gains_(add_image("gains", cells)) {}

  void measure() {
    add_pass("measure", {shaders::expand_measure}, cells_,
             {{0, Use::storage, state_},
              {1, Use::storage, memories_},
              {2, Use::storage, fine_.images[kLight]},
              {3, Use::storage, fine_.images[kVotes]},
              {4, Use::storage, fine_.images[kMarks]},
              {5, Use::storage, colours_}});
  }

  void predict_gains(const TrueLight& true_light) {
    const Level middle = add_reduced_level(program_, "middle", fine_);
    const Level wide = add_reduced_level(program_, "wide", middle);
    add_pass("predict", {shaders::expand_predict}, cells_,
             {{0, Use::storage, state_},
              {1, Use::storage, memories_},
              {2, Use::sampled, fine_.images[kLight]},
              {3, Use::sampled, fine_.images[kVotes]},
              {4, Use::sampled, fine_.images[kMarks]},
              {5, Use::sampled, middle.images[kLight]},
              {6, Use::sampled, middle.images[kVotes]},
              {7, Use::sampled, middle.images[kMarks]},
              {8, Use::sampled, wide.images[kLight]},
              {9, Use::sampled, wide.images[kVotes]},
              {10, Use::sampled, wide.images[kMarks]},
              {11, Use::storage, gains_},
              true_light.cells});
    for (Pass& pass : std::span(program_.analysis).subspan(first_pass_)) pass.when.without = kGuessless;
  }

  void tally_scene(const TrueLight& true_light) {
    add_pass("tally", {shaders::expand_tally}, cells_,
             {{0, Use::storage, state_},
              {1, Use::storage, memories_},
              {5, Use::storage, colours_},
              true_light.cells});
    program_.analysis.back().when.with = kGuessless;
  }

  void limit() {
    add_pass("limit", {shaders::expand_limit}, {1, 1},
             {{0, Use::storage, state_}, {1, Use::storage, memories_}});
  }

  void smooth_colours() {
    const uint32_t across = add_image("colours across", cells_);
    add_pass("deband across", {shaders::expand_deband}, cells_,
             {{0, Use::sampled, colours_}, {1, Use::storage, across}});
    add_pass("deband down", {shaders::expand_deband}, cells_,
             {{0, Use::sampled, across}, {1, Use::storage, colours_}});
    program_.analysis.back().constants[kSecondDebandConstant] = 1;
  }

  std::vector<Binding> picture_bindings(const TrueLight& true_light) const {
    return {{0, Use::storage, state_},
            {1, Use::sampled, gains_},
            {2, Use::sampled, colours_},
            true_light.state,
            true_light.table,
            true_light.leeway,
            true_light.ink,
            true_light.cover};
  }

 private:
  uint32_t add_image(const std::string& name, Extent size) {
    return add_cell_image(program_, "expand " + name, size);
  }

  void add_pass(const std::string& name, Shader shader, Extent area, std::vector<Binding> bindings) {
    program_.analysis.push_back(
        {name, shader, constants_, std::move(bindings), groups_for(area, kCellGroup)});
  }

  Program& program_;
  size_t first_pass_;
  Extent cells_;
  Constants constants_;
  uint32_t state_;
  uint32_t memories_;
  Level fine_;
  uint32_t colours_;
  uint32_t gains_;
};

}  // namespace

Picture plan_expand(const PlanInput& input, const TrueLight& true_light, Plan& plan) {
  const ExpandSettings& settings = input.settings.expand;
  const ExpandLook look = settings.look();
  const bool adaptive = settings.method == ExpandMethod::adaptive;
  // A deeper source has no steps to see, and a half float could not hold fractions of its codes.
  const bool deband = settings.deband && input.source.bits <= 10;
  const CellGrid grid = cell_grid(input.source.size);
  plan.uniforms.stage = bytes_of(expand_block(input, grid));

  Constants constants{{kMethodConstant, static_cast<uint32_t>(settings.method)},
                      {kDebandConstant, deband},
                      {kProtectHudConstant, settings.protect_hud}};
  const bool analysed = adaptive || deband;
  Analysis analysis(plan.program, analysed ? grid.cells : Extent{1, 1}, constants);
  if (analysed) analysis.measure();
  if (adaptive) analysis.predict_gains(true_light);
  if (true_light.planned) analysis.tally_scene(true_light);
  if (adaptive) analysis.limit();
  if (deband) analysis.smooth_colours();

  constants[kHudRectsConstant] = !settings.hud_rects.empty();
  constants[kContrastConstant] = look.contrast != 1;
  constants[kSaturationConstant] = look.saturation != 1 || look.widen_gamut != 0;
  constants[kSceneViewConstant] = scene_view(input.settings.output.view);
  const double limit = highlight_limit(input);
  // Made apart: GCC 12 destroys a nested aggregate twice when a later member's initializer throws.
  Pass pass{"expand", {shaders::expand_picture}, constants, analysis.picture_bindings(true_light)};
  return {.pass = std::move(pass),
          .forms = forms_for(true_light),
          .tile = kRunTile,
          .max_light = limit,
          .max_mean_light = adaptive ? std::clamp(input.display.full_frame_headroom(), 1.0, limit) : limit};
}

}  // namespace hdrlift
