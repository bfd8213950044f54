#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <type_traits>

namespace hdrlift::tracking {

/// Owns one value for each Vulkan handle. `find` takes no lock and writes nothing, so threads that record
/// commands never meet. A value stays until its handle is taken out, which Vulkan forbids while another call
/// uses that handle.
template <typename Handle, typename Value>
class HandleMap {
 public:
  HandleMap() = default;
  HandleMap(const HandleMap&) = delete;

  /// Null when the handle is unknown.
  Value* find(Handle handle) const noexcept {
    const uint64_t key = key_of(handle);
    const auto* slot = key ? slot_of(buckets_[bucket_of(key)], key) : nullptr;
    return slot ? slot->get() : nullptr;
  }

  /// Replaces what the handle had.
  void add(Handle handle, std::unique_ptr<Value> value) {
    const std::unique_ptr<Value> stale = take(handle);
    const uint64_t key = key_of(handle);
    const std::lock_guard lock(mutex_);
    for (Block* block = &buckets_[bucket_of(key)];; block = block->more) {
      for (size_t index = 0; index < kSlots; ++index) {
        if (block->keys[index] != 0) continue;
        block->values[index] = std::move(value);
        block->keys[index] = key;
        return;
      }
      if (!block->more) block->more = new Block;
    }
  }

  std::unique_ptr<Value> take(Handle handle) noexcept {
    const uint64_t key = key_of(handle);
    const std::lock_guard lock(mutex_);
    for (Block* block = &buckets_[bucket_of(key)]; key && block; block = block->more) {
      for (size_t index = 0; index < kSlots; ++index) {
        if (block->keys[index] != key) continue;
        block->keys[index] = 0;
        return std::move(block->values[index]);
      }
    }
    return nullptr;
  }

 private:
  static constexpr size_t kSlots = 7;
  static constexpr int kBucketBits = 10;

  /// Blocks are never unlinked, so a search may run beside any change. Their slots are used again.
  struct Block {
    ~Block() { delete more.load(); }

    std::array<std::atomic<uint64_t>, kSlots> keys{};
    std::atomic<Block*> more = nullptr;
    std::array<std::unique_ptr<Value>, kSlots> values;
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

  static const std::unique_ptr<Value>* slot_of(const Block& first, uint64_t key) {
    for (const Block* block = &first; block; block = block->more) {
      for (size_t index = 0; index < kSlots; ++index) {
        if (block->keys[index] == key) return &block->values[index];
      }
    }
    return nullptr;
  }

  std::mutex mutex_;
  std::array<Block, size_t{1} << kBucketBits> buckets_;
};

}  // namespace hdrlift::tracking
