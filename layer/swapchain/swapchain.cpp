#include "layer/swapchain/swapchain.hpp"

#include "core/base/log.hpp"
#include "layer/hooks/device.hpp"

namespace hdrlift::layer {
namespace {

/// Many games make a new swapchain when theirs is suboptimal. The others are told, once, that it is out of
/// date.
constexpr uint32_t kSuboptimalFrames = 3;

/// It starts again when the cost falls to a fraction, as after a frame in which the driver compiled.
void follow_mean(std::atomic<float>& mean, double sample) {
  const float old = mean.load(std::memory_order_relaxed);
  const bool restarts = old == 0 || sample < old / 8;
  mean.store(static_cast<float>(restarts ? sample : old + (sample - old) / 16), std::memory_order_relaxed);
}

Chromaticity from_vulkan(VkXYColorEXT color) {
  return {color.x, color.y};
}

}  // namespace

void Swapchain::mark_changed() noexcept {
  changed_ = true;
  session_.wake();
}

uint64_t Swapchain::before_present() noexcept {
  if (surface_->poll()) mark_changed();
  return ++surface_->frames;
}

VkResult Swapchain::after_present(VkResult result, Clock::duration own_time) noexcept {
  follow_mean(cpu_us_, std::chrono::duration<double, std::micro>(own_time).count());
  if (lift_) {
    if (const std::optional<double> milliseconds = lift_->gpu_milliseconds())
      follow_mean(gpu_ms_, *milliseconds);
  }
  if (!outdated_ || retired_) outdated_frames_ = 0;
  if (!outdated_ || retired_ || result < 0 || outdated_frames_ > kSuboptimalFrames) return result;
  return outdated_frames_++ < kSuboptimalFrames ? VK_SUBOPTIMAL_KHR : VK_ERROR_OUT_OF_DATE_KHR;
}

void Swapchain::set_game_metadata(const VkHdrMetadataEXT& metadata) noexcept {
  const HdrMetadata given{
      .primaries = {from_vulkan(metadata.displayPrimaryRed), from_vulkan(metadata.displayPrimaryGreen),
                    from_vulkan(metadata.displayPrimaryBlue), from_vulkan(metadata.whitePoint)},
      .min_nits = metadata.minLuminance,
      .max_nits = metadata.maxLuminance,
      .max_cll_nits = metadata.maxContentLightLevel,
      .max_fall_nits = metadata.maxFrameAverageLightLevel};
  std::unique_lock lock(metadata_mutex_);
  if (game_metadata_ == given) return;
  game_metadata_ = given;
  lock.unlock();
  // Before the first frame there is nothing to stall, and that frame should already be right.
  if (cpu_us_ == 0) {
    refresh(true);
  } else {
    mark_changed();
  }
}

void Swapchain::detect_display(const Settings& settings, const std::optional<CompositorReport>& report) {
  const bool maps_down = decision_.mode == Mode::tonemap && decision_.target.encoding == Encoding::sdr;
  if (decision_.mode == Mode::simulate) {
    const auto [display, sources] = resolve_display({settings_claim(settings.display)});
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

void Swapchain::plan(const Configuration& configuration) {
  const Settings& settings = configuration.loaded.settings;
  PlanInput input{settings, display_.display, decision_.source, decision_.target, configuration.assets};
  input.target.scrgb_nits = scrgb_nits(situation_, settings);
  {
    const std::lock_guard lock(metadata_mutex_);
    input.source.metadata = game_metadata_;
  }
  const bool plain = decision_.source.is_sdr() && settings.expand.method == ExpandMethod::none;
  if (settings.output.notice && !plain && !session_.notice_is_over()) {
    const bool is_hdr = decision_.target.encoding != Encoding::sdr;
    input.notice = is_hdr || decision_.mode == Mode::simulate
                       ? strf("hdrlift: {}, {:.0f} nits", is_hdr ? "HDR is on" : "simulating HDR",
                              display_.display.peak_nits)
                       : "hdrlift: showing HDR as SDR";
  }
  lift_->replan(std::move(input));

  try {
    const auto frame = static_cast<uint64_t>(settings.capture.frame.value_or(0));
    if (capture_requested_) {
      lift_->arm_capture(0);
    } else if (frame > surface_->frames) {
      lift_->arm_capture(frame);
    } else {
      lift_->disarm_capture();
    }
  } catch (const Error& failure) {
    log::warning("cannot capture: {}", failure.what());
  }
}

void Swapchain::refresh(bool forced) noexcept {
  const std::lock_guard lock(planning_mutex_);
  if (!(changed_.exchange(false) || forced) || closed_ || failed_ || retired_) return;
  try {
    const std::shared_ptr<const Configuration> configuration = session_.configuration();
    const Settings& settings = configuration->loaded.settings;
    const std::optional<CompositorReport> report = surface_->report();
    const Decision wanted = decide(situation_, configuration->loaded, report);
    if (lift_) {
      // Switched off, or on an SDR monitor, the same swapchain shows the plain picture.
      outdated_ = wanted.mode != Mode::untouched &&
                  !(wanted.mode == decision_.mode && same(wanted.output, decision_.output));
    } else {
      // The driver may list HDR formats only while the monitor is in HDR mode.
      outdated_ =
          wanted.mode != Mode::untouched || (settings.enabled && report && report->hdr && !monitor_was_hdr_);
      if (wanted.mode == Mode::untouched) decision_.reason = wanted.reason;
    }
    detect_display(settings, report);
    if (lift_) plan(*configuration);
    if (!outdated_) announce();
  } catch (const std::exception& failure) {
    log::warning("keeping the previous settings: {}", failure.what());
  }
}

void Swapchain::announce() const noexcept {
  try {
    const Display& display = display_.display;
    if (decision_.mode == Mode::untouched) {
      session_.announce(strf("{}: {}",
                             decision_.source.is_sdr() ? "staying in SDR" : "leaving the game's HDR as it is",
                             decision_.reason));
      return;
    }
    const std::string limits = strf("peak {:.0f} nits, full frame {:.0f}, white {:.0f}", display.peak_nits,
                                    display.full_frame_nits, display.white_nits);
    const char* encoding = decision_.target.encoding == Encoding::hdr10 ? "HDR10" : "scRGB";
    if (decision_.mode == Mode::simulate) {
      session_.announce(strf("simulating an HDR display: {}", limits));
    } else if (decision_.target.encoding == Encoding::sdr) {
      session_.announce("tone mapping the game's HDR down to SDR");
    } else {
      session_.announce(strf("HDR is on: {} to {}; {}",
                             decision_.mode == Mode::expand ? "expanding SDR" : "tone mapping", encoding,
                             limits));
    }
  } catch (const std::bad_alloc&) {
    // The line is ignored; `hdrlift status` still has it.
  }
}

void Swapchain::request_capture() {
  const std::lock_guard lock(planning_mutex_);
  if (closed_) throw Error("the window has just closed");
  if (!lift_) throw Error("hdrlift does not see this game's frames: {}", decision_.reason);
  lift_->arm_capture(0);
  capture_requested_ = true;
}

bool Swapchain::deliver_capture() noexcept {
  const std::lock_guard lock(planning_mutex_);
  if (!lift_ || !lift_->has_capture()) return false;
  if (!pass_on_capture(*lift_, false)) return true;
  capture_requested_ = false;
  // A frame that the settings name may still be to come.
  changed_ = true;
  return false;
}

bool Swapchain::pass_on_capture(Lift& lift, bool wait) const noexcept {
  try {
    auto taken = lift.take_capture(wait);
    if (!taken) return false;
    session_.captured(std::move(taken->first), taken->second);
  } catch (const std::exception& failure) {
    log::warning("cannot capture: {}", failure.what());
  }
  return true;
}

std::optional<WindowStatus> Swapchain::status() {
  const std::lock_guard lock(planning_mutex_);
  if (closed_ || retired_) return std::nullopt;
  const auto measured = [](float value) { return value > 0 ? std::optional<double>(value) : std::nullopt; };
  return WindowStatus{.mode = name_of(decision_.mode),
                      .reason = decision_.reason,
                      .size = situation_.size,
                      .game_format = describe(situation_.asked),
                      .output_format = describe(lift_ ? decision_.output : situation_.asked),
                      .display = display_,
                      .frames = surface_->frames,
                      .gpu_ms = measured(gpu_ms_),
                      .cpu_us = measured(cpu_us_)};
}

std::vector<Path> Swapchain::watched() {
  const std::lock_guard lock(planning_mutex_);
  return display_.watched;
}

}  // namespace hdrlift::layer
