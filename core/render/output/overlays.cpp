#include "core/render/output/overlays.hpp"

#include "core/image/nits_map.hpp"
#include "core/image/text.hpp"
#include "spirv/interface.h"
#include "spirv/output_overlay.h"
#include "spirv/output_readout.h"

namespace hdrlift {
namespace {

/// Where an overlay sits, from 0 at the left or top of the frame to 1 at the right or bottom.
struct Place {
  double x = 0;
  double y = 0;
};

uint32_t line_height(Extent frame) {
  return std::clamp(std::min(frame.height / 40, frame.width / 45), 12U, 64U);
}

/// Light text on a dark box.
Bitmap boxed(const Coverage& coverage) {
  Bitmap bitmap(coverage.size);
  std::transform(coverage.pixels.begin(), coverage.pixels.end(), bitmap.pixels.begin(), [](uint8_t amount) {
    const auto level = static_cast<uint8_t>(24 + amount * 211 / 255);
    return std::array<uint8_t, 4>{level, level, level, 255};
  });
  return bitmap;
}

Bitmap label(std::string_view text, Extent frame) {
  const uint32_t line = line_height(frame);
  const uint32_t padding = line / 3;
  const Extent ink = measure_text(text, line);
  Coverage coverage({ink.width + 2 * padding, ink.height + 2 * padding});
  draw_text(coverage, text, padding, padding, line);
  return boxed(coverage);
}

/// What shaders/output/readout.comp draws from: a row of words with gaps for the numbers, and a row of
/// digits.
Bitmap readout_glyphs(Extent frame) {
  const uint32_t line = line_height(frame);
  const uint32_t padding = line / 3;
  const Extent glyph{measure_text("0", line).width, measure_text("0", line).height + 2 * padding};
  Coverage coverage({glyph.width * kReadoutColumns, 2 * glyph.height});
  for (const auto& [word, column] :
       {std::pair("peak", 0U), {"mean", kReadoutPeakEnd + 1}, {"nits", kReadoutMeanEnd}})
    draw_text(coverage, word, column * glyph.width + padding, padding, line);
  for (uint32_t digit = 0; digit < 10; ++digit)
    draw_text(coverage, std::to_string(digit), digit * glyph.width, glyph.height + padding, line);
  return boxed(coverage);
}

/// Returns null when there is no room for it.
Drawing* add(Program& program, Extent frame, const char* name, const Bitmap& bitmap, Place place,
             Occasion when = {}) {
  const uint32_t margin = line_height(frame) / 2;
  const Extent size = bitmap.size;
  if (size.width + 2 * margin > frame.width || 4 * size.height > frame.height) return nullptr;
  const auto texels = std::as_bytes(std::span(bitmap.pixels));
  const uint32_t picture = program.add({.name = name,
                                        .format = VK_FORMAT_R8G8B8A8_UNORM,
                                        .size = size,
                                        .contents = std::make_shared<Bytes>(texels.begin(), texels.end())});
  program.drawings.push_back({
      .pass = {.name = name, .shader = {shaders::output_overlay}, .bindings = {glsl::slot::overlay(picture)}},
      .left = margin + static_cast<uint32_t>(place.x * (frame.width - size.width - 2 * margin)),
      .top = margin + static_cast<uint32_t>(place.y * (frame.height - size.height - 2 * margin)),
      .area = size,
  });
  program.drawings.back().pass.when = when;
  return &program.drawings.back();
}

}  // namespace

void plan_overlays(const PlanInput& input, Program& program) {
  constexpr uint32_t kSmallestFrame = 96;
  constexpr Place kBottom{0.5, 1};
  const Extent frame = input.source.size;
  if (std::min(frame.width, frame.height) < kSmallestFrame) return;
  if (!input.notice.empty())
    add(program, frame, "notice", label(input.notice, frame), {0, 0}, {.with = kNotice});
  if (!input.settings.enabled) return;
  switch (input.settings.output.view) {
    case View::picture: break;
    case View::split:
      add(program, frame, "before", label("before", frame), {0, 1});
      add(program, frame, "after", label("after", frame), {1, 1});
      break;
    case View::nits:
      if (Drawing* readout = add(program, frame, "readout", readout_glyphs(frame), {1, 0})) {
        readout->pass.shader = {shaders::output_readout};
        readout->area.height /= 2;
      }
      add(program, frame, "scale", nits_scale(std::min(frame.width * 9 / 10, line_height(frame) * 40)),
          kBottom);
      break;
    case View::clip:
      add(program, frame, "key",
          label("red: at the peak   yellow: clips in the game   blue: below black", frame), kBottom);
      break;
    case View::hud: add(program, frame, "key", label("green: taken for the HUD", frame), kBottom); break;
    case View::scene:
      add(program, frame, "key", label("the game's scene buffer; black when none is found", frame), kBottom);
      break;
    case View::trust:
      add(program, frame, "key", label("blue: read from the scene   red: guessed, or the HUD", frame),
          kBottom);
      break;
  }
}

}  // namespace hdrlift
