#pragma once

#include "layer/tracking/tracker.hpp"
#include "layer/tracking/wishes.hpp"

namespace hdrlift::tracking {

/// The candidates of one window's frames. One thread at a time presents, and calls `begin`, then the
/// functions of SceneSupply, then `commands`, and last `end`. The frames must have finished before it is
/// destroyed.
class WindowSupply final : public SceneSupply {
 public:
  /// Command buffers for the same submit as the frame's own, to go before and after those. Both may be null.
  struct Bracket {
    VkCommandBuffer before = nullptr;
    VkCommandBuffer after = nullptr;
  };

  /// With no tracker it has only `untracked`, the reason for that.
  WindowSupply(Tracker* tracker, const char* untracked, std::span<const VkImage> proxies);
  WindowSupply(const WindowSupply&) = delete;
  ~WindowSupply() override;

  /// Gathers the offers for the proxy with this index.
  void begin(uint32_t proxy, const vk::Queue& queue) noexcept;
  /// The frame's own commands must start with a barrier from all earlier work to compute shaders, and end
  /// with one from compute shaders to all later work, as those of Renderer do. Throws Error.
  Bracket commands();
  /// `completion` is null when nothing was submitted.
  void end(const std::shared_ptr<const vk::Completion>& completion) noexcept;

  const char* obstacle() const override { return tracker_ ? tracker_->obstacle() : untracked_; }
  std::span<const SceneOffer> offers() const override { return offers_; }
  SceneImage open(size_t offer) override;
  void want(std::span<const SceneWish> wishes) override;

 private:
  /// What stands behind an offer.
  struct Source {
    Content content;
    /// Set for an offer that is read in place, or from a copy.
    std::shared_ptr<ReadImage> read;
    VkImageLayout layout{};
    /// The game's next frame has written over its copy.
    bool overtaken = false;
    bool opened = false;
  };
  struct Barriers {
    vk::Commands before, after;
    std::shared_ptr<const vk::Completion> running;
  };

  void gather(uint32_t index);
  void gather_unnamed(uint64_t after, uint64_t until);
  void add_offer(const Content& content);

  Tracker* tracker_;
  const char* untracked_;
  GameImages proxies_;
  std::list<uint64_t>::iterator taken_until_;
  /// The game tells when it has finished a proxy. It does not when it draws through images of its own.
  bool marks_proxies_ = false;
  /// Where the frame before began.
  uint64_t previous_frame_ = 0;

  const vk::Queue* queue_ = nullptr;
  std::vector<SceneOffer> offers_;
  std::vector<Source> sources_;
  std::optional<Wishes> wishes_;
  /// What submitted frames may still be reading.
  ReadImages in_flight_;
  std::list<Barriers> barriers_;
  Barriers* pending_ = nullptr;
};

}  // namespace hdrlift::tracking
