#include "tools/images/scene_pair.hpp"

#include "core/base/log.hpp"
#include "core/settings/value.hpp"

namespace hdrlift {

Option scene_option() {
  return {.name = "--scene",
          .help =
              "The frame's scene buffer, as `capture` saves it or in any format of floats. It turns on "
              "expand.scene.",
          .value_name = "FILE"};
}

void offer_scene(const Path& file, const SourceImage& frame, const Arguments& arguments, Settings& settings,
                 Headless& gpu) {
  if (!frame.source.is_sdr())
    throw Error(
        "{}: a scene buffer goes with the game's own SDR frame, such as NAME-sdr.png, and this frame is HDR",
        file.string());
  SourceImage scene = read_image(file);
  if (scene.source.transfer != Transfer::linear)
    throw Error("{}: a scene buffer holds linear light; give a PFM, OpenEXR or Radiance file", file.string());
  gpu.offer({{std::move(scene.signal)}});

  // The names in a game's file are of the game's images, and this is the only one.
  settings.expand.scene = SceneChoice::automatic;
  settings.expand.scene_pin.clear();
  settings.expand.scene_exclude.clear();
  for (const auto& [key, value] : parse_assignments(arguments.values("--set"))) {
    if (key->name.starts_with("expand.scene")) key->set(settings, value);
  }
}

void tell_of_scene(const Path& file, const Headless& gpu) {
  const SceneStatus status = gpu.scene_status();
  if (status.is_read()) {
    log::status("{} explains {:.0f}% of the frame, and its light is read", printable(file.string()),
                100 * status.explains.value_or(0));
  } else {
    log::warning("{}: the light is guessed: {}", printable(file.string()), status.reason);
  }
}

}  // namespace hdrlift
