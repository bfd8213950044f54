#include "layer/tracking/wishes.hpp"

#include "core/base/log.hpp"

namespace hdrlift::tracking {
namespace {

/// One for the frame that is presented, and two for frames that were submitted ahead of it.
constexpr size_t kMostCopies = 3;
/// A role that lasts until the present only now and then keeps its copy for this many frames.
constexpr uint32_t kIdleFrames = 60;
constexpr uint32_t kFramesUntilRetry = 600;

}  // namespace

void Wishes::Wish::cancel() noexcept {
  if (order) shape->remove(*order);
  order.reset();
}

void Wishes::replace(std::span<const SceneRole> roles) {
  for (auto wish = wishes_.begin(); wish != wishes_.end();) {
    const auto current = wish++;
    if (std::ranges::find(roles, current->role) == roles.end())
      dropped_.splice(dropped_.end(), wishes_, current);
  }
  for (const SceneRole& role : roles) {
    if (std::ranges::find(wishes_, role, &Wish::role) == wishes_.end()) wishes_.emplace_back(role);
  }
}

std::shared_ptr<Copy> Wishes::copy_for(const SceneRole& role) {
  for (Wish& old : dropped_) {
    if (!old.order || old.role.format != role.format || old.role.size != role.size) continue;
    std::shared_ptr<Copy> copy = old.order->copies().front();
    old.cancel();
    return copy;
  }
  return std::make_shared<Copy>(gpu_, role.format, role.size);
}

bool Wishes::follow(const SceneOffer& offer, const Content& content, bool overtaken,
                    uint32_t family) noexcept {
  const auto wish = std::ranges::find(wishes_, offer.role, &Wish::role);
  if (wish == wishes_.end()) return false;
  const bool missed = offer.access == SceneOffer::Access::on_request;
  if (missed || offer.access == SceneOffer::Access::copied) wish->idle = 0;
  if (offer.access == SceneOffer::Access::never || wish->shape != content.image->own_shape) wish->cancel();
  if ((!wish->order && !missed) || content.site.ordinal == 0) return false;
  try {
    std::shared_ptr<Copy> extra;
    if (!wish->order) {
      wish->shape = content.image->own_shape;
      wish->shape->add(wish->order.emplace(family, copy_for(offer.role)));
    } else if (overtaken && wish->order->copies().size() < kMostCopies) {
      extra = copy_for(offer.role);
    }
    const std::lock_guard lock(wish->shape->mutex);
    if (extra) wish->order->copies().push_back(std::move(extra));
    wish->order->aim(content.site, *content.image, missed && !overtaken,
                     wish->shape->next_ticket(content.site.kind));
    return true;
  } catch (const std::exception& failure) {
    log::info("cannot copy a scene buffer: {}", failure.what());
    wish->cancel();
    frames_until_retry_ = kFramesUntilRetry;
    return false;
  }
}

void Wishes::end_frame() noexcept {
  dropped_.clear();
  for (Wish& wish : wishes_) {
    if (wish.order && ++wish.idle > kIdleFrames) wish.cancel();
  }
  if (frames_until_retry_ > 0) --frames_until_retry_;
}

}  // namespace hdrlift::tracking
