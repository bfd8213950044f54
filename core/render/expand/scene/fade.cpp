#include "core/render/expand/scene/fade.hpp"

#include <cmath>

#include "core/render/expand/scene/scene.hpp"

namespace hdrlift {

void Fade::listen(const Renderer& renderer) {
  if (!verdict_ || !verdict_->poll(renderer)) return;
  float agreement = 0;
  std::memcpy(&agreement, verdict_->data(kVerdictResource), sizeof agreement);
  // It takes more to begin than to go on, so that a frame on the border does not waver.
  constexpr double kToBegin = 0.3, kToGoOn = 0.2;
  explained_ = agreement >= std::lerp(kToBegin, kToGoOn, progress_);
  verdict_.reset();
}

void Fade::advance(bool usable, std::optional<double> elapsed_seconds) {
  // A step of 2.5% of the difference is at the edge of being seen, so a slow game takes as many frames.
  constexpr double kFadeSeconds = 2.0 / 3, kLongestStep = 1.0 / 60;
  const double step = elapsed_seconds ? std::min(*elapsed_seconds, kLongestStep) / kFadeSeconds : 1;
  progress_ = std::clamp(usable && explained_ ? 1.0 : 0.0, progress_ - step, progress_ + step);
}

bool Fade::ask(const std::shared_ptr<const Executable>& executable) {
  if (verdict_) return false;
  verdict_.emplace(executable);
  return true;
}

}  // namespace hdrlift
