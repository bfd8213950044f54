// What the passes of the expansion keep, for the frame and for each cell.
#ifndef EXPAND_STATE_GLSL
#define EXPAND_STATE_GLSL

#include "expand/lift.glsl"

#ifndef STATE_ACCESS
#define STATE_ACCESS
#endif

// How much of an area is bright, and in what way. The fitted networks take these in this order.
struct Brightness {
  // Luma, weighted to what is above the knee, and to the top codes.
  float pale;
  float near_clipping;
  // Clipped in one channel at least, and in all.
  float clipped;
  float white;
};

layout(set = 1, binding = 0, std430) restrict STATE_ACCESS buffer ExpandState {
  Recipe recipe;
  // Of the picture, without its bars.
  Brightness brightness;
  // The part of kShoulder that this game is guessed to need.
  float shoulder;
  // What large bright areas leave of the guessed shoulder, and of the guessed cores.
  float shoulder_kept;
  float core_kept;
  // The part of the guess that goes on while the light is read.
  float guess_floor;
  // The limits: the most that a pixel's gain may exceed 1, and by how much the HUD's does.
  float room;
  float hud_rise;
  // The frame before left its results here, and this frame is not a cut away from it.
  bool started;
  bool continues;
  // There has been no cut since the last frame that had a scene buffer.
  bool recalls_scene;
}
state;

// In the order of the channels of its image.
struct InkEvidence {
  float for_ink;
  float against_ink;
  vec2 least_prominences;
};

// Whether a cell's edges are the HUD's.
struct Vote {
  float for_hud;
  float against_hud;
  // For the HUD, with faint edges counted fully.
  float even_faintly;
};

// What is bright in a cell stays as it is while the rest changes.
struct Stillness {
  // From 0 to 1.
  float amount;
  // Brightness::near_clipping when that last changed, and the luma of a moment ago.
  float snapshot;
  float settled_luma;
};

// scan.comp writes it.
struct Scanned {
  Brightness brightness;
  float colour;
  Vote vote;
  vec2 least_prominences;
  vec2 most_prominences;
  Stillness stillness;
  // The part of the cell that is picture.
  float area;
  float luma;
  float luma_before;
};

// Means over a cell's samples. weigh.comp writes them.
struct Amounts {
  vec4 terms;
  float core_shape;
  // Never less than the luminance: of all samples, and of those that are lifted.
  float light;
  float lifted_light;
  // What the scene buffer adds where the frame has clipped.
  float scene_light;
};

// fields.comp writes it.
struct Settled {
  Field field;
  // As the guess alone would have them.
  float guessed_scenery;
  float guessed_core;
  // The core that would add what the scene buffer last did.
  float recalled_core;
  // How much was bright around the cell.
  float evidence;
  // Upper bounds on the luminance that is added before the limit, and on the HUD's.
  float added;
  float hud_light;
};

struct Cell {
  Amounts amounts;
  Scanned scanned;
  Settled settled;
};

layout(set = 1, binding = 1, std430) restrict STATE_ACCESS buffer Cells {
  Cell cells[];
};

// With a count from the block as the bound of a loop, lavapipe 22 compiles the shader again for every frame.
int cell_count() {
  return cells.length();
}

int cell_index(ivec2 cell) {
  return cell.y * expand.cells.x + cell.x;
}

vec4 channels_of(Brightness brightness) {
  return vec4(brightness.pale, brightness.near_clipping, brightness.clipped, brightness.white);
}

vec4 channels_of(InkEvidence ink) {
  return vec4(ink.for_ink, ink.against_ink, ink.least_prominences);
}

Brightness brightness_of(vec4 channels) {
  return Brightness(channels[0], channels[1], channels[2], channels[3]);
}

// A limit falls quickly, and rises too slowly to be seen.
float eased_limit(float before, float goal, bool continues) {
  const float kDimSeconds = 0.1, kBrightenSeconds = 0.8;
  return continues ? mix(before, goal, share_of_way(goal < before ? kDimSeconds : kBrightenSeconds)) : goal;
}

#endif
