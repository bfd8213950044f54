#pragma once

#include "tools/cli/command.hpp"
#include "tools/gpu/headless.hpp"
#include "tools/images/source_image.hpp"

/// A frame with its scene buffer, as `capture` saves them and `convert` and `report` take them. Every failure
/// is an Error.
namespace hdrlift {

/// `--scene FILE`.
Option scene_option();

/// Has `gpu` offer the buffer in `file` for `frame`, and turns reading on in `settings`, unless --set says
/// otherwise.
void offer_scene(const Path& file, const SourceImage& frame, const Arguments& arguments, Settings& settings,
                 Headless& gpu);

/// After the frame has been rendered: says on stderr whether its light was read, or why not.
void tell_of_scene(const Path& file, const Headless& gpu);

}  // namespace hdrlift
