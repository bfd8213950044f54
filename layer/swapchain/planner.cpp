#include "layer/swapchain/planner.hpp"

#include "core/display/kwin.hpp"
#include "layer/swapchain/messages.hpp"

namespace hdrlift::layer {

void Planner::begin(Situation situation, const Configuration& configuration) {
  window_ = surface_.state();
  monitor_was_hdr_ = monitor_is_hdr();
  situation_ = std::move(situation);
  situation_.tries_hdr = window_.report && session_.detector().has_hdr_on_demand(*window_.report) &&
                         surface_.trial.is_due(situation_.size);
  decision_ = decide(situation_, configuration.loaded, window_);
  if (situation_.tries_hdr && decision_.mode == Mode::expand) surface_.trial.start();
  detect_display(configuration.loaded.settings);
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
  window_ = surface_.state();
  judge_trial();
  const Decision wanted = decide(situation_, configuration.loaded, window_);
  detect_display(settings);
  if (decision_.mode != Mode::untouched) {
    if (wanted.must_be_sdr || (trial_failed_ && !monitor_is_hdr())) return true;
    // Switched off, or on an SDR monitor, the same swapchain shows the plain picture.
    return wanted.mode != Mode::untouched &&
           !(wanted.mode == decision_.mode && same(wanted.output, decision_.output));
  }
  if (wanted.mode != Mode::untouched) return true;
  decision_ = wanted;
  // The driver may list HDR formats only while the monitor is in HDR mode.
  return settings.enabled && monitor_is_hdr() && !monitor_was_hdr_;
}

void Planner::judge_trial() {
  if (!situation_.tries_hdr || decision_.mode != Mode::expand) return;
  if (monitor_is_hdr()) {
    surface_.trial.note_success();
  } else if (surface_.trial.time_is_up()) {
    surface_.trial.note_failure(situation_.size);
    trial_failed_ = true;
  } else {
    return;
  }
  situation_.tries_hdr = false;
}

void Planner::detect_display(const Settings& settings) {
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
    std::optional<CompositorReport> report = window_.report;
    if (report)
      report->windows_colors = decision_.wine_describes || kwin_takes_for_windows(session_.program());
    // Such a monitor shows no SDR window in HDR mode, so Hyprland's default white for one means nothing.
    if (report && surface_.trial.has_succeeded()) report->sdr_white_nits = report->reference_nits;
    display_ = session_.detector().detect(settings.display, report);
    session_.report(display_.problems);
  }
}

std::string Planner::status_line() const {
  if (situation_.tries_hdr && decision_.mode == Mode::expand)
    return "asking Hyprland to turn HDR on for this window";
  return layer::status_line(decision_, display_.display, monitor_is_hdr());
}

PlanInput Planner::plan_input(const Configuration& configuration) const {
  const Settings& settings = configuration.loaded.settings;
  PlanInput input{settings, display_.display, decision_.source, decision_.target, configuration.assets};
  const Compositor compositor = window_.report ? window_.report->compositor : Compositor::other;
  input.target.scrgb_nits =
      decision_.wine_describes ? kScrgbWindowsNits : scrgb_nits(situation_, settings, compositor);
  const bool plain =
      situation_.tries_hdr || (decision_.source.is_sdr() && settings.expand.method == ExpandMethod::none);
  input.notice = session_.hotkey_notice().text();
  if (input.notice.empty() && settings.enabled && settings.output.notice && !plain &&
      !session_.notice_is_over())
    input.notice = notice_text(decision_, display_.display);
  return input;
}

}  // namespace hdrlift::layer
