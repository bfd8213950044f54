#pragma once

#include "core/display/display.hpp"
#include "core/render/assets.hpp"
#include "core/render/expand/scene/options.hpp"
#include "core/render/program.hpp"
#include "core/render/signal.hpp"
#include "core/settings/settings.hpp"

namespace hdrlift {

/// Everything that decides the picture.
struct PlanInput {
  Settings settings;
  Display display;
  Source source;
  Target target;
  Assets assets;
  /// Also keeps the frame, before and after, for read_capture().
  bool capture = false;
  /// Also keeps the scene buffer, for read_kept_scene().
  bool keeps_scene = false;
  /// The text of the notice at the start. Empty for none.
  std::string notice;
};

/// The contents of the uniform blocks in set 0, each at most `kMaxBytes`.
struct Uniforms {
  static constexpr size_t kMaxBytes = 8192;

  Bytes output;  ///< Binding 1.
  /// Binding 2: the expansion's or the tone mapper's block, and the grade's further on. They share a
  /// buffer because Mesa 22.3's lavapipe crashes when a branch reads a fourth one.
  Bytes stage;

  bool operator==(const Uniforms&) const = default;
};

/// How frames are processed: a plain value. Changing only `uniforms` compiles and allocates nothing.
struct Plan {
  Source source;
  Target target;
  Program program;
  Uniforms uniforms;
  SceneOptions scene;
  /// The picture shows what the frames before it reached.
  bool shows_meter = false;
  /// What the output really holds, in a form that every compositor accepts.
  HdrMetadata metadata;

  bool operator==(const Plan&) const = default;
};

/// A pure function: it touches no file and no GPU.
Plan make_plan(const PlanInput& input);

}  // namespace hdrlift
