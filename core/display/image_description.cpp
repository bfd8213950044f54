#include "core/display/image_description.hpp"

#include <unistd.h>

#include "core/color/transfer.hpp"
#include "core/display/resolve.hpp"
#include "protocols/color-management-v1.h"

namespace hdrlift {
namespace {

constexpr double kKwinSdrNits = 200;

Primaries read_primaries(const wl_argument* arguments) {
  const auto point = [&](int index) {
    return Chromaticity{arguments[index].i / 1e6, arguments[index + 1].i / 1e6};
  };
  return {point(0), point(2), point(4), point(6)};
}

std::optional<double> unless_zero(const wl_argument& nits) {
  return nits.u ? std::optional<double>(nits.u) : std::nullopt;
}

}  // namespace

ImageDescription::ImageDescription(wayland::Proxy description) : description_(std::move(description)) {
  description_.listen([this](const wayland::Event& event) { on_description(event); });
}

void ImageDescription::on_description(const wayland::Event& event) {
  if (event.name == "failed") {
    // Version 1 can describe every HDR mode. What it lacks is a later name for the sRGB curve.
    if (event.arguments[0].u == WP_IMAGE_DESCRIPTION_V1_CAUSE_LOW_VERSION) report_.emplace();
    finished_ = true;
  } else if (!information_) {
    information_ =
        description_.create(WP_IMAGE_DESCRIPTION_V1_GET_INFORMATION, wp_image_description_info_v1_interface);
    information_.listen([this](const wayland::Event& detail) { on_information(detail); });
  }
}

void ImageDescription::on_information(const wayland::Event& event) {
  const wl_argument* arguments = event.arguments;
  if (event.name == "icc_file") {
    close(arguments[0].h);
  } else if (event.name == "tf_named") {
    transfer_ = arguments[0].u;
  } else if (event.name == "primaries") {
    encoding_primaries_ = read_primaries(arguments);
  } else if (event.name == "target_primaries") {
    target_primaries_ = read_primaries(arguments);
  } else if (event.name == "luminances") {
    encoding_max_ = unless_zero(arguments[1]);
    reference_ = unless_zero(arguments[2]);
  } else if (event.name == "target_luminance") {
    target_min_ = arguments[0].u / 1e4;
    target_max_ = unless_zero(arguments[1]);
  } else if (event.name == "target_max_cll") {
    max_cll_ = unless_zero(arguments[0]);
  } else if (event.name == "target_max_fall") {
    max_fall_ = unless_zero(arguments[0]);
  } else if (event.name == "done") {
    finished_ = true;
    report_ = interpret();
  }
}

CompositorReport ImageDescription::interpret() const {
  const bool hdr_curve = transfer_ == WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_ST2084_PQ ||
                         transfer_ == WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_HLG;
  const bool unbounded = transfer_ == WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_EXT_LINEAR ||
                         transfer_ == WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_EXT_SRGB;

  CompositorReport report{.reference_nits = reference_,
                          .peak_nits = target_max_ ? target_max_ : encoding_max_,
                          .full_frame_nits = max_fall_,
                          .black_nits = target_min_,
                          .primaries = target_primaries_ ? target_primaries_ : encoding_primaries_};
  if (hdr_curve && !reference_) report.reference_nits = kReferenceWhiteNits;
  if (max_cll_ && (!report.peak_nits || *max_cll_ < *report.peak_nits)) report.peak_nits = max_cll_;
  // Some compositors give the panel's HDR peak in SDR mode too, where the signal cannot reach it.
  if (!hdr_curve && !unbounded && encoding_max_ && report.peak_nits > encoding_max_)
    report.peak_nits = encoding_max_;
  // KWin asks for gamma 2.2 on every monitor, and shows HDR by a maximum above the reference.
  report.hdr =
      hdr_curve || (reference_ && report.peak_nits > reference_ && !is_dimmed_sdr(*report.peak_nits));
  return report;
}

/// KWin dims a monitor that has no brightness control by lowering the reference, which then looks like
/// headroom. In SDR mode its maximum is 200 nits, or with an ICC profile the full-frame level, in the
/// profile's own gamut.
bool ImageDescription::is_dimmed_sdr(double peak_nits) const {
  if (transfer_ != WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_GAMMA22) return false;
  const bool in_panel_gamut = encoding_primaries_ && !is_signal_gamut(*encoding_primaries_);
  return peak_nits <= kKwinSdrNits || (in_panel_gamut && max_fall_ == peak_nits);
}

}  // namespace hdrlift
