// What shaders/scene/compare.comp sees of each cell, so that no other pass has to read the frame for it.
#ifndef SCENE_CELLS_GLSL
#define SCENE_CELLS_GLSL

// Means over the cell's samples.
struct SceneCell {
  vec3 signal;
  // Never less than the luminance.
  float light;
  // Of the level, from one sample to the next.
  float mean_step;
  float largest_step;
  // The most luminance that reading adds.
  float added;
};

layout(set = 1, binding = 17, std430) restrict buffer SceneCells {
  SceneCell scene_cells[];
};

#endif
