#include "layer/tracking/resources.hpp"

#include "core/gpu/scene_formats.hpp"
#include "layer/tracking/creation.hpp"
#include "layer/tracking/step.hpp"

namespace hdrlift::tracking {
namespace {

/// Far longer than the layer's passes take, once the game's own work has ended.
constexpr std::chrono::milliseconds kPatience{250};

std::optional<VkAllocationCallbacks> kept(const VkAllocationCallbacks* allocator) {
  return allocator ? std::optional(*allocator) : std::nullopt;
}

}  // namespace

Resources::~Resources() {
  for (const Leftover& leftover : leftovers_) destroy(leftover);
}

void Resources::give_shape(GameImage& image, VkFormat format) {
  if (shapes_.size() > sweep_shapes_at_) {
    std::erase_if(shapes_, [](const auto& entry) { return entry.second.expired(); });
    sweep_shapes_at_ = 2 * shapes_.size();
  }
  std::weak_ptr<Shape>& shared = shapes_[{format, image.size.width, image.size.height}];
  image.own_shape = shared.lock();
  if (!image.own_shape) shared = image.own_shape = std::make_shared<Shape>(format, image.size);
  image.shape = image.own_shape.get();
}

void Resources::add_image(const std::shared_ptr<GameImage>& image) {
  if (!image->is_proxy && !is_typeless(image->format, image->flags)) give_shape(*image, image->format);
  images_.add(image->handle, image);
  if (image->has(VK_IMAGE_USAGE_STORAGE_BIT)) storage_.emplace(image->serial, image);
}

void Resources::add_view(VkImageView view, const VkImageViewCreateInfo& info) {
  const std::shared_ptr<GameImage>& image = find_image(info.image);
  if (!image || !has_first_layer(info.subresourceRange)) return;
  if (!image->shape && !image->is_proxy && find_scene_format(info.format)) give_shape(*image, info.format);
  views_.add(view, info.image);
}

void Resources::bind_image(Lock& lock, VkImage image, const Placement& placement) {
  settle_all(lock, memory_.bind_image(image, placement, find_image(image)));
}

void Resources::bind_buffer(Lock& lock, VkBuffer buffer, const Placement& placement) {
  settle_all(lock, memory_.bind_buffer(buffer, placement));
}

void Resources::bind_sparse(Lock& lock, VkDeviceMemory memory) {
  settle_all(lock, memory_.bind_sparse(memory));
}

bool Resources::remove_image(Lock& lock, VkImage handle, const VkAllocationCallbacks* allocator) noexcept {
  memory_.unbind_image(handle);
  const std::shared_ptr<GameImage> taken = images_.take(handle);
  if (!taken) return true;
  GameImage& image = *taken;
  image.gone = true;
  storage_.erase(image.serial);
  if (!release(lock, {.image = taken, .allocator = kept(allocator)})) return false;
  image.view = {};
  return true;
}

bool Resources::remove_memory(Lock& lock, VkDeviceMemory memory,
                              const VkAllocationCallbacks* allocator) noexcept {
  memory_.remove(memory);
  return !memory || release(lock, {.memory = memory, .allocator = kept(allocator)});
}

void Resources::lend(const std::shared_ptr<GameImage>& image) {
  if (std::ranges::find(lent_, image) == lent_.end()) lent_.push_back(image);
}

std::shared_ptr<ReadImage> Resources::busy_reader(const Leftover& leftover) const noexcept {
  for (const std::shared_ptr<GameImage>& image : lent_) {
    if ((leftover.image ? image == leftover.image : image->memory == leftover.memory) && image->is_busy())
      return image;
  }
  return nullptr;
}

bool Resources::release(Lock& lock, const Leftover& leftover) noexcept {
  while (const std::shared_ptr<ReadImage> reader = busy_reader(leftover)) {
    if (settle(lock, *reader)) continue;
    try {
      leftovers_.push_back(leftover);
      return false;
    } catch (const std::bad_alloc&) {
      // With no memory to keep it, all that is left is to wait.
      continue;
    }
  }
  return true;
}

void Resources::collect() noexcept {
  std::erase_if(lent_, [](const std::shared_ptr<GameImage>& image) { return !image->is_busy(); });
  std::erase_if(leftovers_, [&](const Leftover& leftover) {
    if (busy_reader(leftover)) return false;
    destroy(leftover);
    return true;
  });
}

void Resources::destroy(const Leftover& leftover) const noexcept {
  const VkAllocationCallbacks* allocator = leftover.allocator ? &*leftover.allocator : nullptr;
  if (leftover.image) {
    leftover.image->view = {};
    gpu_.DestroyImage(gpu_.device, leftover.image->handle, allocator);
  } else {
    gpu_.FreeMemory(gpu_.device, leftover.memory, allocator);
  }
}

bool Resources::settle(Lock& lock, const ReadImage& image) noexcept {
  if (!withdrawn_.wait_for(lock, kPatience, [&] { return image.offered == 0; })) return false;
  if (const std::shared_ptr<const vk::Completion> reading = image.reading) {
    lock.unlock();
    reading->wait_for(kPatience);
    lock.lock();
  }
  return !image.is_busy();
}

void Resources::settle_all(Lock& lock, const GameImages& images) noexcept {
  for (const std::shared_ptr<GameImage>& image : images) settle(lock, *image);
}

}  // namespace hdrlift::tracking
