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
 public:
  void add(Handle handle, std::shared_ptr<Object> object) {
    const std::lock_guard lock(mutex_);
    std::swap(objects_[handle], object);
  }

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
  std::map<Handle, std::shared_ptr<Object>> objects_;
};

}  // namespace hdrlift::layer
