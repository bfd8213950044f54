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

  void replace(std::span<const SceneRole> roles);
  /// Takes in how the latest frame offered a role. `overtaken` says that the next frame had already written
  /// over its copy. Returns whether later frames are to be copied.
  bool follow(const SceneOffer& offer, const Content& content, bool overtaken, uint32_t family) noexcept;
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
    std::shared_ptr<Shape> shape;
    std::optional<Order> order;
    /// The frames since the role last needed a copy.
    uint32_t idle = 0;
  };

  std::shared_ptr<Copy> copy_for(const SceneRole& role);

  const vk::Gpu& gpu_;
  std::list<Wish> wishes_;
  /// No longer wanted. Until the frame's end their copies may go to other roles.
  std::list<Wish> dropped_;
  uint32_t frames_until_retry_ = 0;
};

}  // namespace hdrlift::tracking
