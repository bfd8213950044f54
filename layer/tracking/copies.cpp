#include "layer/tracking/copies.hpp"

namespace hdrlift::tracking {

VkImageMemoryBarrier first_layer_barrier(VkImage image, VkImageLayout from, VkImageLayout to,
                                         VkAccessFlags before, VkAccessFlags after) {
  return {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
          .srcAccessMask = before,
          .dstAccessMask = after,
          .oldLayout = from,
          .newLayout = to,
          .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
          .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
          .image = image,
          .subresourceRange = vk::kWholeImage};
}

Copy::Copy(const vk::Gpu& gpu, VkFormat format, Extent size)
    : image(gpu, vk::image_info(format, size, VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT)),
      view(vk::make_view(gpu, image.image.get(), format)) {}

void Copy::record(const vk::Gpu& gpu, VkCommandBuffer commands, const GameImage& source,
                  VkImageLayout layout) const {
  const VkImage target = image.image.get();
  const VkImageLayout read_in =
      layout == VK_IMAGE_LAYOUT_GENERAL ? layout : VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
  constexpr VkImageLayout kWritten = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
  const std::array before{first_layer_barrier(source.handle, layout, read_in, VK_ACCESS_MEMORY_WRITE_BIT,
                                              VK_ACCESS_TRANSFER_READ_BIT),
                          first_layer_barrier(target, VK_IMAGE_LAYOUT_UNDEFINED, kWritten,
                                              VK_ACCESS_TRANSFER_WRITE_BIT, VK_ACCESS_TRANSFER_WRITE_BIT)};
  gpu.CmdPipelineBarrier(commands, vk::kAnything.stages, vk::kTransfer.stages, 0, 0, nullptr, 0, nullptr,
                         before.size(), before.data());

  const VkExtent3D extent{source.size.width, source.size.height, 1};
  if (source.is_multisampled()) {
    const VkImageResolve region{vk::kFirstLayer, {}, vk::kFirstLayer, {}, extent};
    gpu.CmdResolveImage(commands, source.handle, read_in, target, kWritten, 1, &region);
  } else {
    const VkImageCopy region{vk::kFirstLayer, {}, vk::kFirstLayer, {}, extent};
    gpu.CmdCopyImage(commands, source.handle, read_in, target, kWritten, 1, &region);
  }

  // The game's next barrier names only its own stages, so this one has to reach all of them.
  const std::array after{first_layer_barrier(source.handle, read_in, layout, 0, vk::kAnything.access),
                         first_layer_barrier(target, kWritten, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
                                             VK_ACCESS_TRANSFER_WRITE_BIT, VK_ACCESS_MEMORY_READ_BIT)};
  gpu.CmdPipelineBarrier(commands, vk::kTransfer.stages, vk::kAnything.stages, 0, 0, nullptr, 0, nullptr,
                         after.size(), after.data());
}

bool Order::matches(const Site& site, const GameImage& image) const {
  if (site.kind != site_.kind || site_.ordinal == 0) return false;
  if (by_ticket_) {
    const auto ahead = static_cast<int32_t>(site.ticket - site_.ticket);
    return ahead > 0 && static_cast<uint32_t>(ahead) % period_ == 0;
  }
  // An image that is newer than the last frame may have been made for the role.
  return site.ordinal == site_.ordinal &&
         (image.serial > aimed_at_ ||
          std::find(images_.begin(), images_.end(), image.serial) != images_.end());
}

std::shared_ptr<Copy> Order::copy_for(const Site& site, const GameImage& image, uint32_t family) {
  if (family != family_ || !matches(site, image)) return nullptr;
  return copies_[turn_++ % copies_.size()];
}

void Order::aim(const Site& site, const GameImage& image, bool missed, uint32_t next_ticket) {
  const bool continues = site_.ordinal != 0 && site.kind == site_.kind;
  const auto step = static_cast<int32_t>(site.ticket - site_.ticket);
  period_ = continues && step > 0 ? step : 0;
  const bool had_its_chance = static_cast<int32_t>(site.ticket - chosen_at_) >= 0;
  if (!continues || (missed && had_its_chance)) {
    by_ticket_ = !by_ticket_;
    chosen_at_ = next_ticket;
  }
  if (period_ == 0) by_ticket_ = false;

  site_ = site;
  aimed_at_ = next_serial();
  if (std::find(images_.begin(), images_.end(), image.serial) != images_.end()) return;
  std::shift_right(images_.begin(), images_.end(), 1);
  images_.front() = image.serial;
}

std::shared_ptr<Copy> Shape::copy_for(const Site& site, const GameImage& image, uint32_t family) {
  if (!has_orders_) return nullptr;
  const std::lock_guard lock(mutex);
  for (Order* order : orders_) {
    if (std::shared_ptr<Copy> copy = order->copy_for(site, image, family)) return copy;
  }
  return nullptr;
}

void Shape::add(Order& order) {
  const std::lock_guard lock(mutex);
  orders_.push_back(&order);
  has_orders_ = true;
}

void Shape::remove(Order& order) noexcept {
  const std::lock_guard lock(mutex);
  std::erase(orders_, &order);
  has_orders_ = !orders_.empty();
}

}  // namespace hdrlift::tracking
