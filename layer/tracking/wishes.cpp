#include "layer/tracking/wishes.hpp"

#include "core/base/log.hpp"
#include "layer/tracking/copy_forms.hpp"

namespace hdrlift::tracking {
namespace {

/// One for the frame that is presented, and two for frames that were submitted ahead of it.
constexpr size_t kMostCopies = 3;
/// A role that lasts until the present only now and then keeps its copy for this many frames, and a spare
/// copy is kept as long.
constexpr uint32_t kIdleFrames = 60;
constexpr uint32_t kFramesUntilRetry = 600;

}  // namespace

void Wishes::Wish::cancel() noexcept {
  if (order) shape->remove(*order);
  order.reset();
}

void Wishes::retire(Wish& wish) {
  if (!wish.order) return;
  for (const std::shared_ptr<Copy>& copy : wish.order->copies()) spares_.push_back({copy});
  wish.cancel();
}

void Wishes::replace(std::span<const SceneWish> wanted) {
  wishes_.remove_if([&](Wish& wish) {
    if (std::ranges::count(wanted, wish.role, &SceneWish::role) > 0) return false;
    retire(wish);
    return true;
  });
  for (const auto& [role, for_picture] : wanted) {
    const auto known = std::ranges::find(wishes_, role, &Wish::role);
    (known == wishes_.end() ? wishes_.emplace_back(role) : *known).for_picture = for_picture;
  }
}

std::shared_ptr<Copy> Wishes::take_copy(const CopyForm& form) {
  auto spare = std::ranges::find(spares_, form, [](const Spare& each) { return each.copy->form; });
  if (spare != spares_.end()) {
    std::shared_ptr<Copy> copy = std::move(spare->copy);
    spares_.erase(spare);
    return copy;
  }
  // The new one takes the place of an old one.
  spare =
      std::ranges::find(spares_, is_large(form), [](const Spare& each) { return is_large(each.copy->form); });
  if (spare != spares_.end()) spares_.erase(spare);
  return std::make_shared<Copy>(gpu_, form);
}

void Wishes::supply_copies(Wish& wish, const CopyForm& form) {
  std::vector<std::shared_ptr<Copy>>& held = wish.order->copies();
  if (held.size() == depth_ && held.front()->form == form) return;
  std::vector<std::shared_ptr<Copy>> copies = held;
  std::erase_if(copies, [&](const std::shared_ptr<Copy>& copy) { return copy->form != form; });
  while (copies.size() < depth_) copies.push_back(take_copy(form));
  wish.shape->amend(*wish.order, [&] { std::swap(held, copies); });
}

bool Wishes::follow(const SceneOffer& offer, const Content& content, bool overtaken,
                    const vk::Queue& queue) noexcept {
  const auto wish = std::ranges::find(wishes_, offer.role, &Wish::role);
  if (wish == wishes_.end()) return false;
  const bool missed = offer.access == SceneOffer::Access::on_request;
  if (missed || (offer.can_open() && offer.access != SceneOffer::Access::in_place)) wish->idle = 0;
  if (offer.access == SceneOffer::Access::never || wish->shape != content.image->own_shape) wish->cancel();
  if ((!wish->order && !missed) || content.site.ordinal == 0) return false;
  try {
    if (!wish->order) {
      wish->shape = content.image->own_shape;
      wish->shape->add(wish->order.emplace(queue.family()));
    } else if (overtaken && wish->order->copies().size() == depth_ && depth_ < kMostCopies) {
      ++depth_;
    }
    supply_copies(*wish, copy_form(*content.image, queue.flags(), wish->for_picture, depth_));
    wish->shape->amend(*wish->order, [&] {
      wish->order->aim(content.site, *content.image, missed && !overtaken,
                       wish->shape->next_ticket(content.site.kind));
    });
    return true;
  } catch (const std::exception& failure) {
    log::info("cannot copy a scene buffer: {}", failure.what());
    wish->cancel();
    frames_until_retry_ = kFramesUntilRetry;
    return false;
  }
}

void Wishes::end_frame() noexcept {
  for (Spare& spare : spares_) ++spare.idle;
  std::erase_if(spares_, [](const Spare& spare) { return spare.idle > kIdleFrames; });
  for (Wish& wish : wishes_) {
    if (wish.order && ++wish.idle > kIdleFrames) wish.cancel();
  }
  if (frames_until_retry_ > 0) --frames_until_retry_;
}

}  // namespace hdrlift::tracking
