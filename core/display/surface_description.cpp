#include "core/display/surface_description.hpp"

#include <cmath>

#include "protocols/color-management-v1.h"

namespace hdrlift {
namespace {

constexpr double kMinLuminanceUnits = 1e4;
constexpr double kChromaticityUnits = 1e6;

wl_argument rounded(double value) {
  return {.i = static_cast<int32_t>(std::lround(value))};
}

void set_mastering_display(const wayland::Proxy& creator, const HdrMetadata& levels) {
  const auto xy = [](double value) { return rounded(value * kChromaticityUnits); };
  const auto& [r, g, b, w] = levels.primaries;
  creator.send(WP_IMAGE_DESCRIPTION_CREATOR_PARAMS_V1_SET_MASTERING_DISPLAY_PRIMARIES,
               {xy(r.x), xy(r.y), xy(g.x), xy(g.y), xy(b.x), xy(b.y), xy(w.x), xy(w.y)});
  creator.send(WP_IMAGE_DESCRIPTION_CREATOR_PARAMS_V1_SET_MASTERING_LUMINANCE,
               {rounded(levels.min_nits * kMinLuminanceUnits), rounded(levels.max_nits)});
}

}  // namespace

void SurfaceDescription::ask(const HdrMetadata& levels) {
  if (levels_ == levels) return;
  create(&levels);
  levels_ = levels;
}

void SurfaceDescription::create(const HdrMetadata* levels) {
  const wayland::Proxy creator = manager_.create(WP_COLOR_MANAGER_V1_CREATE_PARAMETRIC_CREATOR,
                                                 wp_image_description_creator_params_v1_interface);
  creator.send(WP_IMAGE_DESCRIPTION_CREATOR_PARAMS_V1_SET_PRIMARIES_NAMED,
               {{.u = WP_COLOR_MANAGER_V1_PRIMARIES_BT2020}});
  creator.send(WP_IMAGE_DESCRIPTION_CREATOR_PARAMS_V1_SET_TF_NAMED,
               {{.u = WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_ST2084_PQ}});
  if (levels) {
    creator.send(WP_IMAGE_DESCRIPTION_CREATOR_PARAMS_V1_SET_MAX_CLL, {rounded(levels->max_cll_nits)});
    creator.send(WP_IMAGE_DESCRIPTION_CREATOR_PARAMS_V1_SET_MAX_FALL, {rounded(levels->max_fall_nits)});
    if (abilities_.features.contains(WP_COLOR_MANAGER_V1_FEATURE_SET_MASTERING_DISPLAY_PRIMARIES))
      set_mastering_display(creator, *levels);
  }
  answer_ = Answer::none;
  asked_bare_ = !levels;
  asked_ = creator.create(WP_IMAGE_DESCRIPTION_CREATOR_PARAMS_V1_CREATE, wp_image_description_v1_interface);
  asked_.listen([this](const wayland::Event& event) {
    answer_ = event.name == "failed" ? Answer::failed : Answer::ready;
  });
}

void SurfaceDescription::take_answer() {
  const Answer answer = std::exchange(answer_, Answer::none);
  if (answer == Answer::none) return;
  const wayland::Proxy description = std::move(asked_);
  if (answer == Answer::failed) {
    // A compositor may refuse a mastering display that reaches past BT.2020, or below its own black.
    if (!asked_bare_) create(nullptr);
    return;
  }
  if (!color_surface_) {
    color_surface_ =
        manager_.create(WP_COLOR_MANAGER_V1_GET_SURFACE, wp_color_management_surface_v1_interface,
                        {wayland::Proxy::kNew, {.o = reinterpret_cast<wl_object*>(surface_)}});
  }
  color_surface_.send(WP_COLOR_MANAGEMENT_SURFACE_V1_SET_IMAGE_DESCRIPTION,
                      {description.argument(), {.u = WP_COLOR_MANAGER_V1_RENDER_INTENT_PERCEPTUAL}});
}

}  // namespace hdrlift
