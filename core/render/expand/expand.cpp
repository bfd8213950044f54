#include "core/render/expand/expand.hpp"

#include <cmath>

#include "core/render/expand/grid.hpp"
#include "core/render/expand/scene/scene.hpp"
#include "spirv/expand_deband.h"
#include "spirv/expand_fields.h"
#include "spirv/expand_limit.h"
#include "spirv/expand_picture.h"
#include "spirv/expand_recipe.h"
#include "spirv/expand_regions.h"
#include "spirv/expand_scan.h"
#include "spirv/expand_weigh.h"
#include "spirv/interface.h"

namespace hdrlift {
namespace {

namespace constant = glsl::constant;
namespace slot = glsl::slot;
using Constants = decltype(Pass::constants);

/// The room above white on the display that the guess was fitted for.
constexpr double kFittedRoom = 1000 / kReferenceWhiteNits - 1;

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

double hud_brightness(const PlanInput& input) {
  const ExpandSettings& settings = input.settings.expand;
  return settings.hud_nits ? *settings.hud_nits / input.display.white_nits : settings.hud_brightness;
}

void set_hud_rects(const std::vector<ScreenRect>& rects, Extent size, glsl::Expand& block) {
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

glsl::Expand expand_block(const PlanInput& input, const CellGrid& grid) {
  const ExpandSettings& settings = input.settings.expand;
  const ExpandLook look = settings.look();
  const double headroom = highlight_limit(input);
  // On a brighter display, lights take up some of the extra range, and surfaces stay as they are.
  const double core_boost = std::sqrt(std::max((headroom - 1) / kFittedRoom, 1.0));
  const auto per_pixel = [&](uint32_t cells) { return static_cast<float>(1 / (grid.step * kCell * cells)); };
  glsl::Expand block{
      .to_panel = block_matrix(convert_primaries(kBt709, input.display.primaries)),
      .cells = {static_cast<int32_t>(grid.cells.width), static_cast<int32_t>(grid.cells.height)},
      .pixel_to_cells = {per_pixel(grid.cells.width), per_pixel(grid.cells.height)},
      .sample_step = static_cast<float>(grid.step),
      .codes = static_cast<float>(std::exp2(input.source.bits) - 1),
      .headroom = static_cast<float>(headroom),
      .full_frame = static_cast<float>(input.display.full_frame_headroom()),
      .start = static_cast<float>(kKnee * std::pow(look.lift_start / ExpandLook().lift_start, 1 / 2.2)),
      .strength = static_cast<float>(look.strength),
      .core_strength = static_cast<float>(look.strength * core_boost),
      .daylight = static_cast<float>(look.daylight),
      .scene_color = static_cast<float>(settings.scene_color),
      .contrast = static_cast<float>(look.contrast),
      .saturation = static_cast<float>(look.saturation),
      .widen_gamut = static_cast<float>(look.widen_gamut),
      .hud_brightness = static_cast<float>(hud_brightness(input)),
  };
  set_hud_rects(settings.hud_rects, input.source.size, block);
  return block;
}

/// A frame that has no scene buffer runs shaders that have no code for one.
std::vector<Form> forms_for(const SceneResources& scene) {
  if (!scene.reads) return {{}};
  return {{{.without = kComparing}, {}}, {{.with = kComparing}, {{constant::kReads, 1}}}};
}

/// Adds the analysis passes and what they share to a program, which it does not own.
class Analysis {
 public:
  Analysis(Program& program, const CellGrid& grid, Constants constants, const SceneResources& scene)
      : program_(program),
        grid_(grid),
        constants_(std::move(constants)),
        scene_(scene),
        state_(slot::expand_state(program.add_buffer("expand state", sizeof(glsl::ExpandState)))),
        cells_(slot::cells(program.add_buffer("expand cells", sizeof(glsl::Cell) * grid.cells.pixels()))),
        colours_(add_image("colours", grid.cells)),
        brightness_(add_image("brightness", grid.cells)),
        edges_(add_image("edges", grid.cells)),
        fields_(add_image("fields", grid.cells)),
        backdrops_(add_image("backdrops", grid.cells)) {}

  void scan(const Binding& bars) {
    add_pass("scan", {shaders::expand_scan}, grid_.cells,
             {cells_, bars, slot::colour_image(colours_), slot::brightness_image(brightness_),
              slot::edge_image(edges_)});
  }

  void settle_lift(const Binding& bars) {
    const uint32_t votes = add_image("votes", grid_.cells);
    const uint32_t verdicts = add_image("verdicts", grid_.cells);
    const uint32_t ink_evidence = add_image("ink evidence", grid_.cells);
    const uint32_t guesses = add_image("region guesses", grid_.regions);
    const uint32_t readings = add_image("region readings", grid_.regions);
    add_pass("weigh", {shaders::expand_weigh}, grid_.cells,
             {cells_, bars, scene_.exposure, slot::vote_image(votes), slot::verdict_image(verdicts),
              slot::ink_evidence_image(ink_evidence)},
             forms_for(scene_));
    add_pass("recipe", {shaders::expand_recipe}, {1, 1}, {state_, cells_, scene_.exposure});
    add_pass("regions", {shaders::expand_regions}, grid_.regions,
             {state_, slot::cell_brightness(brightness_), slot::cell_edges(edges_), slot::cell_votes(votes),
              slot::cell_verdicts(verdicts), slot::guess_image(guesses), slot::reading_image(readings)});
    add_pass("fields", {shaders::expand_fields}, grid_.cells,
             {state_, cells_, slot::cell_ink_evidence(ink_evidence), slot::region_guesses(guesses),
              slot::region_readings(readings), slot::nearby_verdicts(verdicts), slot::field_image(fields_),
              slot::backdrop_image(backdrops_)},
             forms_for(scene_));
    add_pass("limit", {shaders::expand_limit}, {1, 1}, {state_, cells_});
  }

  void smooth_colours() {
    const uint32_t across = add_image("colours across", grid_.cells);
    add_pass("deband across", {shaders::expand_deband}, grid_.cells,
             {slot::rough_colours(colours_), slot::smooth_image(across)});
    add_pass("deband down", {shaders::expand_deband}, grid_.cells,
             {slot::rough_colours(across), slot::smooth_image(colours_)});
    program_.analysis.back().constants[constant::kDebandsDown] = 1;
  }

  std::vector<Binding> picture_bindings() const {
    return {state_,
            slot::smooth_colours(colours_),
            slot::cell_fields(fields_),
            slot::cell_backdrops(backdrops_),
            scene_.exposure,
            scene_.ink};
  }

 private:
  uint32_t add_image(const std::string& name, Extent size) {
    return program_.add_image("expand " + name, VK_FORMAT_R16G16B16A16_SFLOAT, size);
  }

  void add_pass(const std::string& name, Shader shader, Extent area, std::vector<Binding> bindings,
                const std::vector<Form>& forms = {{}}) {
    Pass pass{.name = name, .shader = shader, .groups = groups_for(area, kTile)};
    pass.constants = constants_;
    pass.bindings = std::move(bindings);
    for (const Form& form : forms) program_.analysis.push_back(form.of(pass));
  }

  Program& program_;
  CellGrid grid_;
  Constants constants_;
  SceneResources scene_;
  Binding state_, cells_;
  uint32_t colours_, brightness_, edges_, fields_, backdrops_;
};

}  // namespace

Picture plan_expand(const PlanInput& input, const Binding& bars, Plan& plan) {
  const ExpandSettings& settings = input.settings.expand;
  const ExpandLook look = settings.look();
  const bool adaptive = settings.method == ExpandMethod::adaptive;
  // A deeper source has no steps to see, and a half float could not hold fractions of its codes.
  const bool deband = settings.deband && input.source.bits <= 10;
  const CellGrid grid = cell_grid(input.source.size);
  plan.uniforms.stage = bytes_of(expand_block(input, grid));

  Constants constants{{constant::kMethod, static_cast<uint32_t>(settings.method)},
                      {constant::kDeband, deband},
                      {constant::kProtectHud, settings.protect_hud},
                      {constant::kMovedStart, look.lift_start != ExpandLook().lift_start}};
  const SceneResources scene = plan_scene(input, plan);
  const bool analysed = adaptive || deband;
  Analysis analysis(plan.program, analysed ? grid : CellGrid(), constants, scene);
  if (analysed) analysis.scan(bars);
  if (adaptive) analysis.settle_lift(bars);
  if (deband) analysis.smooth_colours();

  const View view = input.settings.output.view;
  constants[constant::kHudRects] = !settings.hud_rects.empty();
  constants[constant::kMarksHud] = hud_brightness(input) != 1 || view == View::hud || view == View::trust;
  constants[constant::kContrast] = look.contrast != 1;
  constants[constant::kSaturation] = look.saturation != 1 || look.widen_gamut != 0;
  const double limit = highlight_limit(input);
  // Made apart: GCC 12 destroys a nested aggregate twice when a later member's initializer throws.
  Pass pass{"expand", {shaders::expand_picture}, constants, analysis.picture_bindings()};
  return {.pass = std::move(pass),
          .forms = forms_for(scene),
          .tile = kColumnTile,
          .max_light = limit,
          .max_mean_light = adaptive ? std::clamp(input.display.full_frame_headroom(), 1.0, limit) : limit};
}

}  // namespace hdrlift
