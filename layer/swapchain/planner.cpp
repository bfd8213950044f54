#include "layer/swapchain/planner.hpp"

#include "layer/swapchain/messages.hpp"

namespace hdrlift::layer {

void Planner::begin(Situation situation, const Configuration& configuration) {
  const std::optional<CompositorReport> report = surface_.report();
  monitor_was_hdr_ = report && report->hdr;
  situation_ = std::move(situation);
  decision_ = decide(situation_, configuration.loaded, report);
  detect_display(configuration.loaded.settings, report);
}

void Planner::give_up(const char* cause) noexcept {
  gave_up_ = true;
  decision_.mode = Mode::untouched;
  try {
    decision_.reason = strf("{}.", cause);
  } catch (const std::bad_alloc&) {
    decision_.reason.clear();
  }
}

bool Planner::review(const Configuration& configuration) {
  const Settings& settings = configuration.loaded.settings;
  const std::optional<CompositorReport> report = surface_.report();
  const Decision wanted = decide(situation_, configuration.loaded, report);
  detect_display(settings, report);
  if (decision_.mode != Mode::untouched) {
    // Switched off, or on an SDR monitor, the same swapchain shows the plain picture.
    return wanted.mode != Mode::untouched &&
           !(wanted.mode == decision_.mode && same(wanted.output, decision_.output));
  }
  if (wanted.mode != Mode::untouched) return true;
  decision_.reason = wanted.reason;
  // The driver may list HDR formats only while the monitor is in HDR mode.
  return settings.enabled && report && report->hdr && !monitor_was_hdr_;
}

void Planner::detect_display(const Settings& settings, const std::optional<CompositorReport>& report) {
  const bool maps_down = decision_.mode == Mode::tonemap && decision_.target.encoding == Encoding::sdr;
  if (decision_.mode == Mode::simulate) {
    const auto [display, sources] = resolve_described_display(settings.display);
    display_ = {.display = display, .sources = sources, .name = "simulated"};
  } else if (maps_down) {
    const double white = kReferenceWhiteNits;
    const std::optional<double> black = settings.display.black_nits;
    display_ = {.display = {white, white, black.value_or(0), white, kBt709},
                .sources = {"default", "default", black ? "settings" : "default", "default", "default"},
                .name = "SDR"};
  } else {
    display_ = session_.detector().detect(settings.display, report);
    session_.report(display_.problems);
  }
}

PlanInput Planner::plan_input(const Configuration& configuration) const {
  const Settings& settings = configuration.loaded.settings;
  PlanInput input{settings, display_.display, decision_.source, decision_.target, configuration.assets};
  input.target.scrgb_nits = scrgb_nits(situation_, settings);
  const bool plain = decision_.source.is_sdr() && settings.expand.method == ExpandMethod::none;
  if (settings.output.notice && !plain && !session_.notice_is_over())
    input.notice = notice_text(decision_, display_.display);
  return input;
}

}  // namespace hdrlift::layer
