#pragma once

#include <list>

#include "layer/tracking/history.hpp"

namespace hdrlift::tracking {

/// The roles that one window wants, and the orders to copy those that do not last until its presents. Only
/// the thread that presents calls it.
class Wishes {
 public:
  explicit Wishes(const vk::Gpu& gpu) : gpu_(gpu) {}
  Wishes(const Wishes&) = delete;

  void replace(std::span<const SceneWish> wanted);
  /// Takes in how the latest frame offered a role. `overtaken` says that the next frame had already written
  /// over its copy. Returns whether later frames are to be copied.
  bool follow(const SceneOffer& offer, const Content& content, bool overtaken,
              const vk::Queue& queue) noexcept;
  void end_frame() noexcept;
  /// A copy could not be made a short while ago.
  bool lack_memory() const { return frames_until_retry_ > 0; }

 private:
  struct Wish {
    explicit Wish(const SceneRole& wanted) : role(wanted) {}
    Wish(const Wish&) = delete;
    ~Wish() { cancel(); }
    void cancel() noexcept;

    SceneRole role;
    bool for_picture = true;
    std::shared_ptr<Shape> shape;
    std::optional<Order> order;
    /// The frames since the role last needed a copy.
    uint32_t idle = 0;
  };

  /// A copy that no order has, and the frames since one did.
  struct Spare {
    std::shared_ptr<Copy> copy;
    uint32_t idle = 0;
  };

  void retire(Wish& wish);
  void supply_copies(Wish& wish, const CopyForm& form);
  std::shared_ptr<Copy> take_copy(const CopyForm& form);

  const vk::Gpu& gpu_;
  std::list<Wish> wishes_;
  /// Rounds of trials follow each other, and allocating can stall a frame.
  std::vector<Spare> spares_;
  /// The copies that a role needs, which is one more than the frames that the game submits ahead.
  size_t depth_ = 1;
  uint32_t frames_until_retry_ = 0;
};

}  // namespace hdrlift::tracking
