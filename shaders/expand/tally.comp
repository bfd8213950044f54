#version 450
// Stands in for measure.comp and predict.comp while nothing is guessed. The scene stage has seen the cells.
#include "expand/cell.glsl"
#include "scene/cells.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

void tally(ivec2 cell) {
  int index = cell.y * expand.cells.x + cell.x;
  SceneCell seen = scene_cells[index];
  // Its samples are twice as far apart, and so are the steps of a gradient twice as large.
  if (kDeband) store_colour(cell, seen.signal, 0.7 * seen.mean_step, seen.largest_step);
  Memory memory = memories[index];
  remember_light(seen.signal, seen.light, memory);
  memories[index] = memory;
  add_to_sum(kSumLight, seen.light);
  add_extra(seen.added / reading_unit());
}

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  begin_sums();
  if (all(lessThan(cell, expand.cells))) tally(cell);
  end_sums();
}
