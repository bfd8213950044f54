// The third step of measure.comp: compares a cell with what it was in earlier frames.
#ifndef EXPAND_MEASURE_MEMORY_GLSL
#define EXPAND_MEASURE_MEMORY_GLSL

#include "expand/analysis.glsl"
#include "expand/measure_scan.glsl"

// A cell's shape is the samples in this top part of its range of levels. A narrower range has no shape.
const float kShapePart = 0.3, kLeastShapeRange = 0.1;
// A shape has stayed if at most one sample differs for this many that it has.
const int kSamplesPerStray = 8;
// Time constants.
const float kStillnessRiseSeconds = 0.4, kStillnessFallSeconds = 0.15;

int count_bits(uvec2 bits) {
  return bitCount(bits.x) + bitCount(bits.y);
}

// The shape is compared with a snapshot, not with the last frame, so that slow movement shows at any frame
// rate. Stillness grows only while the scene moves, and is kept while it rests.
void remember_shape(Contents contents, inout Memory memory) {
  float range = contents.highest_level - contents.lowest_level;
  int count = count_bits(contents.shape), strays = count_bits(contents.shape ^ memory.shape);
  if (has_guessed() && range > kLeastShapeRange && count > 1 && strays <= count / kSamplesPerStray) {
    memory.stillness = mix(memory.stillness, 1, limits.motion * approach(kStillnessRiseSeconds));
  } else {
    memory.stillness *= has_guessed() ? 1 - approach(kStillnessFallSeconds) : 0;
    memory.shape = contents.shape;
  }
  memory.shape_threshold = contents.highest_level - kShapePart * range;
}

#endif
