#include "layer/swapchain/hdr_trial.hpp"

#include <algorithm>

namespace hdrlift::layer {
namespace {

/// Both must pass: a loading screen has few frames, and a menu a thousand a second.
constexpr uint32_t kTrialFrames = 30;
constexpr std::chrono::seconds kTrialTime{2};
/// Each costs a moment of the compositor's tone mapping, and a new swapchain.
constexpr size_t kMostFailedTrials = 4;

}  // namespace

bool HdrTrial::is_due(Extent size) const {
  const std::lock_guard lock(mutex_);
  return failed_sizes_.size() < kMostFailedTrials &&
         std::ranges::find(failed_sizes_, size) == failed_sizes_.end();
}

void HdrTrial::start() noexcept {
  frames_ = 0;
  phase_ = Phase::running;
}

bool HdrTrial::count_frame() noexcept {
  if (phase_ != Phase::running) return false;
  const auto now = std::chrono::steady_clock::now();
  if (frames_++ == 0) first_frame_ = now;
  if (frames_ < kTrialFrames || now - first_frame_ < kTrialTime) return false;
  phase_ = Phase::over;
  return true;
}

void HdrTrial::note_failure(Extent size) {
  const std::lock_guard lock(mutex_);
  failed_sizes_.push_back(size);
}

void HdrTrial::note_success() noexcept {
  succeeded_ = true;
  phase_ = Phase::idle;
}

}  // namespace hdrlift::layer
