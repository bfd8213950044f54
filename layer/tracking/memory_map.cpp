#include "layer/tracking/memory_map.hpp"

namespace hdrlift::tracking {

template <typename Visit>
void MemoryMap::Ranges::overlapping(VkDeviceSize begin, VkDeviceSize end, Visit visit) const {
  for (auto range = by_begin.lower_bound(begin - std::min(begin, longest));
       range != by_begin.end() && range->first < end; ++range) {
    if (range->second.end > begin && !visit(range->second)) return;
  }
}

void MemoryMap::add(VkDeviceMemory memory, VkDeviceSize size) {
  allocations_[memory] = std::make_shared<Allocation>(Allocation{.size = size});
}

void MemoryMap::remove(VkDeviceMemory memory) noexcept {
  if (const auto node = allocations_.extract(memory)) {
    for (const auto& [begin, range] : node.mapped()->followed.by_begin) range.image->gone = true;
  }
}

template <typename Handle>
GameImages MemoryMap::bind(std::unordered_map<Handle, Binding>& bindings, Handle handle,
                           const Placement& placement, std::shared_ptr<GameImage> followed, bool is_buffer) {
  const auto found = allocations_.find(placement.memory);
  if (found == allocations_.end()) return {};
  Allocation& allocation = *found->second;
  const VkDeviceSize begin = placement.offset;
  const VkDeviceSize size = std::min(placement.size, allocation.size - begin);
  const bool spans = is_buffer && size == allocation.size;

  GameImages marked;
  bool meets_any = allocation.has_sparse;
  allocation.followed.overlapping(begin, begin + size, [&](const Range& range) {
    meets_any = true;
    if (!std::exchange(spans ? range.image->under_buffer : range.image->aliased, true))
      marked.push_back(range.image);
    return true;
  });
  if (followed) {
    allocation.others.overlapping(begin, begin + size, [&](const Range&) { return !(meets_any = true); });
    followed->memory = placement.memory;
    followed->aliased = meets_any;
    followed->under_buffer = !allocation.spanning_buffers.by_begin.empty();
  }

  unbind(bindings, handle);
  Ranges& ranges = followed ? allocation.followed : spans ? allocation.spanning_buffers : allocation.others;
  ranges.longest = std::max(ranges.longest, size);
  const auto range = ranges.by_begin.emplace(begin, Range{begin + size, std::move(followed)});
  bindings.emplace(handle, Binding{found->second, &ranges, range});
  return marked;
}

GameImages MemoryMap::bind_image(VkImage image, const Placement& placement,
                                 std::shared_ptr<GameImage> followed) {
  return bind(images_, image, placement, std::move(followed), false);
}

GameImages MemoryMap::bind_buffer(VkBuffer buffer, const Placement& placement) {
  return bind(buffers_, buffer, placement, nullptr, true);
}

GameImages MemoryMap::bind_sparse(VkDeviceMemory memory) {
  GameImages marked;
  const auto found = allocations_.find(memory);
  if (found == allocations_.end() || std::exchange(found->second->has_sparse, true)) return marked;
  for (const auto& [begin, range] : found->second->followed.by_begin) {
    range.image->aliased = true;
    marked.push_back(range.image);
  }
  return marked;
}

}  // namespace hdrlift::tracking
