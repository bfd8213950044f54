#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <type_traits>
#include <utility>

namespace hdrlift::tracking {

/// Holds a handle or a smart pointer for each Vulkan handle. `find` takes no lock and writes nothing, so
/// threads that record commands never meet. A value stays until its handle is taken out, which Vulkan forbids
/// while another call uses that handle.
template <typename Handle, typename Value>
class HandleMap {
 public:
  HandleMap() = default;
  HandleMap(const HandleMap&) = delete;

  /// A null value when the handle is unknown.
  const Value& find(Handle handle) const noexcept {
    const uint64_t key = key_of(handle);
    for (const Block* block = &buckets_[bucket_of(key)]; key && block; block = block->more) {
      for (const Slot& slot : block->slots) {
        if (slot.key == key) return slot.value;
      }
    }
    return none_;
  }

  /// Starts to bring in what `find` will read.
  void prefetch(Handle handle) const noexcept { __builtin_prefetch(&buckets_[bucket_of(key_of(handle))]); }

  /// Replaces what the handle had.
  void add(Handle handle, Value value) {
    take(handle);
    const uint64_t key = key_of(handle);
    const std::lock_guard lock(mutex_);
    for (Block* block = &buckets_[bucket_of(key)];; block = block->more) {
      for (Slot& slot : block->slots) {
        if (slot.key != 0) continue;
        slot.value = std::move(value);
        slot.key = key;
        return;
      }
      if (!block->more) block->more = new Block;
    }
  }

  Value take(Handle handle) noexcept {
    const uint64_t key = key_of(handle);
    const std::lock_guard lock(mutex_);
    for (Block* block = &buckets_[bucket_of(key)]; key && block; block = block->more) {
      for (Slot& slot : block->slots) {
        if (slot.key != key) continue;
        slot.key = 0;
        return std::exchange(slot.value, {});
      }
    }
    return {};
  }

 private:
  static constexpr size_t kCacheLine = 64;
  static constexpr int kBucketBits = 11;

  struct Slot {
    std::atomic<uint64_t> key = 0;
    Value value{};
  };

  /// Blocks are never unlinked, so a search may run beside any change. Their slots are used again. A look-up
  /// costs what its cache misses do, so keys and values share a line.
  struct alignas(kCacheLine) Block {
    ~Block() { delete more.load(); }

    std::array<Slot, (kCacheLine - sizeof(void*)) / sizeof(Slot)> slots;
    std::atomic<Block*> more = nullptr;
  };

  static uint64_t key_of(Handle handle) {
    if constexpr (std::is_pointer_v<Handle>) {
      return reinterpret_cast<uintptr_t>(handle);
    } else {
      return handle;
    }
  }

  /// Fibonacci hashing, which spreads both aligned addresses and counters.
  static size_t bucket_of(uint64_t key) { return (key * 0x9E3779B97F4A7C15U) >> (64 - kBucketBits); }

  std::array<Block, size_t{1} << kBucketBits> buckets_;
  const Value none_{};
  std::mutex mutex_;
};

}  // namespace hdrlift::tracking
