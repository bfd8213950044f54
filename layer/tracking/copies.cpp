#include "layer/tracking/copies.hpp"

namespace hdrlift::tracking {
namespace {

VkImageCreateInfo image_info_for(const CopyForm& form) {
  VkImageCreateInfo info = vk::image_info(form.stored_format, form.size,
                                          VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT);
  if (form.stored_format != form.format) info.flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT;
  return info;
}

VkOffset3D corner_of(Extent size) {
  return {static_cast<int32_t>(size.width), static_cast<int32_t>(size.height), 1};
}

}  // namespace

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

Copy::Copy(const vk::Gpu& gpu, const CopyForm& wanted)
    : form(wanted),
      image(gpu, image_info_for(form)),
      view(vk::make_view(gpu, image.image.get(), form.format)) {}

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
  if (form.thinned) {
    const VkImageBlit region{
        vk::kFirstLayer, {{}, corner_of(source.size)}, vk::kFirstLayer, {{}, corner_of(form.size)}};
    gpu.CmdBlitImage(commands, source.handle, read_in, target, kWritten, 1, &region, VK_FILTER_NEAREST);
  } else if (source.is_multisampled()) {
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

bool Aim::covers(const Site& site) const {
  if (site.kind != kind) return false;
  if (period == 0) return site.ordinal == number;
  const auto ahead = static_cast<int32_t>(site.ticket - number);
  return ahead > 0 && ahead % period == 0;
}

Aim Order::aimed() const {
  return by_ticket_ ? Aim{site_.ticket, static_cast<uint16_t>(period_), site_.kind}
                    : Aim{site_.ordinal, 0, site_.kind};
}

std::shared_ptr<Copy> Order::copy_for(const Site& site, const GameImage& image, uint32_t family) {
  if (family != family_ || !aimed().covers(site) || !copies_.front()->suits(image)) return nullptr;
  // An image that is newer than the last frame may have been made for the role.
  if (!by_ticket_ && image.serial <= aimed_at_ && std::ranges::count(images_, image.serial) == 0)
    return nullptr;
  return copies_[turn_++ % copies_.size()];
}

void Order::aim(const Site& site, const GameImage& image, bool missed, uint32_t next_ticket) {
  const bool continues = site_.ordinal != 0 && site.kind == site_.kind;
  const auto step = static_cast<int32_t>(site.ticket - site_.ticket);
  period_ = continues && step > 0 && step <= UINT16_MAX ? step : 0;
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
  for (size_t place = 0; place < places_used_.load(std::memory_order_relaxed); ++place) {
    if (!aims_[place].load(std::memory_order_relaxed).covers(site)) continue;
    const std::lock_guard lock(mutex_);
    if (!orders_[place]) continue;
    if (std::shared_ptr<Copy> copy = orders_[place]->copy_for(site, image, family)) return copy;
  }
  return nullptr;
}

void Shape::add(Order& order) {
  const std::lock_guard lock(mutex_);
  const size_t place = place_of(nullptr);
  if (place == kMostOrders) throw Error("too many images of one size are being copied");
  orders_[place] = &order;
  places_used_ = std::max(places_used_.load(), place + 1);
}

void Shape::remove(Order& order) noexcept {
  const std::lock_guard lock(mutex_);
  const size_t place = place_of(&order);
  if (place == kMostOrders) return;
  orders_[place] = nullptr;
  aims_[place] = Aim{};
}

}  // namespace hdrlift::tracking
