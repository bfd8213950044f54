#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <vector>

namespace hdrlift::layer {

/// The layer's objects by handle. Any thread may call it, and its lock is held only for the look-up. A handle
/// is taken out before its object is destroyed, because the driver may give the same value out again.
template <typename Handle, typename Object>
class Registry {
  using Map = std::map<Handle, std::shared_ptr<Object>>;

 public:
  /// The memory for one `add`. It is taken before the driver makes the object, so that nothing has to be
  /// undone: loader 1.3.239 frees memory twice when a layer destroys an instance that it has just made.
  static auto reserve(std::shared_ptr<Object> object) {
    Map one{{Handle{}, std::move(object)}};
    return one.extract(one.begin());
  }

  void add(Handle handle, typename Map::node_type entry) noexcept {
    const std::shared_ptr<Object> stale = take(handle);
    entry.key() = handle;
    const std::lock_guard lock(mutex_);
    objects_.insert(std::move(entry));
  }

  void add(Handle handle, std::shared_ptr<Object> object) { add(handle, reserve(std::move(object))); }

  /// Null when the handle is unknown.
  std::shared_ptr<Object> find(Handle handle) const noexcept {
    const std::lock_guard lock(mutex_);
    const auto found = objects_.find(handle);
    return found == objects_.end() ? nullptr : found->second;
  }

  std::shared_ptr<Object> take(Handle handle) noexcept {
    const std::lock_guard lock(mutex_);
    auto node = objects_.extract(handle);
    return node ? std::move(node.mapped()) : nullptr;
  }

  /// Takes out any one object, or null when none is left.
  std::shared_ptr<Object> take_any() noexcept {
    const std::lock_guard lock(mutex_);
    return objects_.empty() ? nullptr : std::move(objects_.extract(objects_.begin()).mapped());
  }

 private:
  mutable std::mutex mutex_;
  Map objects_;
};

}  // namespace hdrlift::layer
