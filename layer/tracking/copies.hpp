#pragma once

#include <mutex>
#include <vector>

#include "core/gpu/memory.hpp"
#include "layer/tracking/image.hpp"

/// Copies that are made inside the game's commands. A role is known only once a frame's commands are in
/// order, but the copy has to be recorded before that. So the write to copy after is predicted from earlier
/// frames, and what a copy really holds is worked out at submit.
namespace hdrlift::tracking {

/// Sorts writes, so that a varying number of one kind does not upset the prediction of another.
enum class WriteKind : uint8_t { shader, transfer, handover, resolve, pass, pass_with_depth, count };

/// A place in the game's commands, just after a write, at which a copy could be made.
struct Site {
  WriteKind kind = WriteKind::shader;
  /// Counts the sites of this kind and shape in its command buffer from 1. 0 where no copy can be made.
  uint32_t ordinal = 0;
  /// Counts them in the order of recording, over all command buffers.
  uint32_t ticket = 0;
};

/// How a Copy is made.
struct CopyForm {
  /// The format in which it is read, and the one that it is made in. They differ for a thinned copy of a
  /// typeless image, since a blit would convert between them.
  VkFormat format{}, stored_format{};
  Extent size;
  /// It is smaller than its source, and has the texels that a blit picks.
  bool thinned = false;

  bool operator==(const CopyForm&) const = default;
};

/// An image of the layer's. Each command buffer that writes it keeps it alive.
struct Copy : ReadImage {
  /// Throws Error.
  Copy(const vk::Gpu& gpu, const CopyForm& wanted);

  /// Whether Vulkan allows `record` for an image of its shape.
  bool suits(const GameImage& source) const {
    return !form.thinned || (!source.is_multisampled() && source.format == form.stored_format);
  }
  /// Leaves `source` in `layout` as it was, and the copy ready for a compute shader to sample.
  void record(const vk::Gpu& gpu, VkCommandBuffer commands, const GameImage& source,
              VkImageLayout layout) const;

  const CopyForm form;
  vk::BoundImage image;
  vk::ImageView view;
  const uint64_t serial = next_serial();
  /// The moment of the write whose result it holds. The tracker's mutex guards it.
  uint64_t holds = 0;
};

/// The sites at which an Order may copy, in a form that threads can read without a lock.
struct alignas(uint64_t) Aim {
  bool covers(const Site& site) const;

  /// With a period, a ticket. Otherwise an ordinal, and 0 for none.
  uint32_t number = 0;
  uint16_t period = 0;
  WriteKind kind = WriteKind::shader;
  uint8_t unused = 0;
};

/// Says after which writes to copy. It has two ways to tell, and changes to the other when one misses.
/// Counting within a command buffer suits games that record on many threads. Counting over all of them suits
/// those that split their frames at varying places.
class Order {
 public:
  explicit Order(uint32_t family) : family_(family) {}

  /// The copy to make at `site`, or null.
  std::shared_ptr<Copy> copy_for(const Site& site, const GameImage& image, uint32_t family);
  /// Takes in where the role was written in the latest frame. `next_ticket` has not been given out yet.
  void aim(const Site& site, const GameImage& image, bool missed, uint32_t next_ticket);
  Aim aimed() const;
  /// Copies are used in turn, for a game that submits ahead of its presents.
  std::vector<std::shared_ptr<Copy>>& copies() { return copies_; }

 private:
  uint32_t family_;
  std::vector<std::shared_ptr<Copy>> copies_;
  size_t turn_ = 0;
  Site site_;
  bool by_ticket_ = false;
  /// The tickets from one frame to the next. 0 until two frames have been seen.
  uint32_t period_ = 0;
  /// Writes with earlier tickets were recorded before the way of counting was chosen.
  uint32_t chosen_at_ = 0;
  /// The serials of the images that had the role lately, and a serial from the latest frame.
  std::array<uint64_t, 4> images_{};
  uint64_t aimed_at_ = 0;
};

/// What the images of one float format and size share. Any thread may call it.
class Shape {
 public:
  Shape(VkFormat float_format, Extent extent) : format(float_format), size(extent) {}

  uint32_t take_ticket(WriteKind kind) { return counter(kind).fetch_add(1, std::memory_order_relaxed); }
  uint32_t next_ticket(WriteKind kind) { return counter(kind).load(std::memory_order_relaxed); }
  /// Takes the lock only at a site that an order is aimed at, which is about once a frame.
  std::shared_ptr<Copy> copy_for(const Site& site, const GameImage& image, uint32_t family);
  /// Throws Error.
  void add(Order& order);
  /// Runs `change`, which may alter an order that has been added.
  template <typename Change>
  void amend(Order& order, Change change) {
    const std::lock_guard lock(mutex_);
    change();
    aims_.at(place_of(&order)) = order.aimed();
  }
  void remove(Order& order) noexcept;

  const VkFormat format;
  const Extent size;

 private:
  std::atomic<uint32_t>& counter(WriteKind kind) { return tickets_[static_cast<size_t>(kind)]; }

  size_t place_of(const Order* order) const {
    return static_cast<size_t>(std::ranges::find(orders_, order) - orders_.begin());
  }

  /// Enough for three windows.
  static constexpr size_t kMostOrders = 15;
  std::array<std::atomic<uint32_t>, static_cast<size_t>(WriteKind::count)> tickets_{};
  /// No order has ever had a place from here on.
  std::atomic<size_t> places_used_ = 0;
  std::array<std::atomic<Aim>, kMostOrders> aims_{};
  /// Guards the orders.
  std::mutex mutex_;
  std::array<Order*, kMostOrders> orders_{};
};

/// A barrier for the first level and layer alone, since the others may be in any layout.
VkImageMemoryBarrier first_layer_barrier(VkImage image, VkImageLayout from, VkImageLayout to,
                                         VkAccessFlags before, VkAccessFlags after);

}  // namespace hdrlift::tracking
