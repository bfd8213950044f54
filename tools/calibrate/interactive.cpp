#include "tools/calibrate/interactive.hpp"

#include <chrono>

#include "core/base/error.hpp"
#include "tools/calibrate/presenter.hpp"

namespace hdrlift::calibrate {
namespace {

using Clock = std::chrono::steady_clock;
// A still screen is sent again this often, which follows a change of size and keeps the feedback coming.
constexpr std::chrono::milliseconds kRefreshPeriod{250};
constexpr int kFramesToFindTheMonitor = 60;

/// The monitor's own peak, as a game's metadata will claim. A compositor that read 10000 there would tone map
/// the squares, and they would never vanish.
double claimed_peak(const Display& display, const std::optional<CompositorReport>& report) {
  const Display limits = report && compositor_claim(*report).levels.peak_nits
                             ? resolve_display({compositor_claim(*report)}, report->reference_nits).display
                             : display;
  return std::min(limits.peak_nits * limits.signal_scale, kPqPeakNits);
}

/// The calibration window on one monitor.
class Stage {
 public:
  Stage(int monitor, const DesktopDisplay& display)
      : display_(display),
        window_(monitor),
        feedback_(window_.open_feedback()),
        presenter_(window_, feedback_.get(), claimed_peak(display.detected.display, display.report)) {}

  int monitor_count() const { return window_.monitor_count(); }

  /// SDL does not give connectors, so this shows black until the compositor says where the window is.
  bool is_on_the_display() {
    if (!feedback_ || !display_.report || monitor_count() == 1) return true;
    for (int frame = 0; frame < kFramesToFindTheMonitor && feedback_->report().connector.empty(); ++frame) {
      std::ranges::copy(window_.actions(), std::back_inserter(early_actions_));
      feedback_->poll();
      presenter_.show(nullptr);
    }
    CompositorReport report = feedback_->report();
    if (!report.connector.empty() && !display_.connector.empty())
      return same_connector(report.connector, display_.connector);
    report.connector = display_.report->connector;
    return report == display_.report;
  }

  std::optional<Levels> run() {
    Session session(display_.title(), display_.detected.display, presenter_.fine_step());
    for (const Action action : early_actions_) session.apply(action);
    std::optional<Session> shown;
    Clock::time_point refresh;
    while (session.status() == Session::Status::running) {
      if (session != shown || Clock::now() >= refresh) {
        follow_compositor(session);
        if (presenter_.show(&session)) shown = session;
        refresh = Clock::now() + kRefreshPeriod;
      }
      for (const Action action : window_.actions()) session.apply(action);
    }
    return session.status() == Session::Status::finished ? std::optional(session.result()) : std::nullopt;
  }

 private:
  void follow_compositor(Session& session) {
    // Until the window has been placed on a monitor, its report may be of any.
    if (!feedback_ || !feedback_->poll() || feedback_->report().connector.empty()) return;
    const CompositorReport& report = feedback_->report();
    if (!report.hdr || (!display_.connector.empty() && !same_connector(report.connector, display_.connector)))
      throw Error("the window left {}, or HDR was turned off there; nothing was saved", display_.title());
    Display display = display_.detected.display;
    display.signal_scale = resolve_display({}, report.reference_nits).display.signal_scale;
    session.set_signal_scale(display.signal_scale);
    presenter_.set_peak(claimed_peak(display, report));
  }

  const DesktopDisplay& display_;
  Window window_;
  std::unique_ptr<SurfaceFeedback> feedback_;
  Presenter presenter_;
  std::vector<Action> early_actions_;
};

}  // namespace

std::optional<Levels> measure(const DesktopDisplay& display) {
  if (display.report && !display.report->hdr)
    throw Error("{} is in SDR mode. Turn HDR on in the desktop's display settings, then calibrate",
                display.title());
  for (int monitor = 0, count = 1; monitor < count; ++monitor) {
    Stage stage(monitor, display);
    if (stage.is_on_the_display()) return stage.run();
    count = stage.monitor_count();
  }
  throw Error("the desktop would not show the window on {}. Turn the other monitors off, and try again",
              display.title());
}

}  // namespace hdrlift::calibrate
