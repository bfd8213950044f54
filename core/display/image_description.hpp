#pragma once

#include <optional>

#include "core/display/surface_feedback.hpp"
#include "core/display/wayland.hpp"

namespace hdrlift {

/// Owns one wp_image_description_v1 while the compositor spells it out. It lives on its queue's thread.
class ImageDescription {
 public:
  /// The version of wp_color_manager_v1 to bind. Later ones add nothing that is needed here.
  static constexpr uint32_t kVersion = 1;

  explicit ImageDescription(wayland::Proxy description);
  ImageDescription(const ImageDescription&) = delete;
  ImageDescription& operator=(const ImageDescription&) = delete;

  bool finished() const { return finished_; }
  /// Once finished. Nothing when the compositor failed for a reason that says nothing of the monitor.
  const std::optional<CompositorReport>& report() const { return report_; }

 private:
  void on_description(const wayland::Event& event);
  void on_information(const wayland::Event& event);
  CompositorReport interpret() const;
  bool is_dimmed_sdr(double peak_nits) const;

  wayland::Proxy description_, information_;
  bool finished_ = false;
  std::optional<CompositorReport> report_;

  uint32_t transfer_ = 0;
  std::optional<double> encoding_max_, reference_, target_min_, target_max_, max_cll_, max_fall_;
  std::optional<Primaries> encoding_primaries_, target_primaries_;
};

}  // namespace hdrlift
