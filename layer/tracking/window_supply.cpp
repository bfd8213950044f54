#include "layer/tracking/window_supply.hpp"

#include "layer/tracking/copy_forms.hpp"

namespace hdrlift::tracking {
namespace {

/// A frame with more has an endless chain of effects, and the scene comes before those.
constexpr size_t kMostOffers = 128;

VkImageLayout sampled_layout(VkImageLayout layout) {
  return is_for_sampling(layout) || layout == VK_IMAGE_LAYOUT_GENERAL
             ? layout
             : VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
}

/// Whether `content` is there to be sampled on `queue`, with no harm to the game.
bool is_intact(const Content& content, VkQueue queue, uint64_t presents) {
  const GameImage& image = *content.image;
  if (image.gone || image.aliased || image.holds != content.finished || image.is_multisampled() ||
      !image.has(VK_IMAGE_USAGE_SAMPLED_BIT) || image.layout == VK_IMAGE_LAYOUT_UNDEFINED) {
    return false;
  }
  // A change of layout writes, and the buffer may have taken the bytes over.
  if (image.under_buffer && sampled_layout(image.layout) != image.layout) return false;
  if (image.read_on && image.read_on != queue && image.is_busy()) return false;
  return image.queue == queue && presents >= image.roams_until;
}

const char* why_no_copy(const Content& content, const vk::Queue& queue) {
  const GameImage& image = *content.image;
  if (content.queue != queue.get()) return "it is written on another queue than the one that presents";
  if (!image.has(VK_IMAGE_USAGE_TRANSFER_SRC_BIT))
    return "it would have to be copied, and the game made it in a way that rules that out";
  if (image.is_multisampled() && !(queue.flags() & VK_QUEUE_GRAPHICS_BIT))
    return "it is multisampled, and its queue cannot resolve it";
  if (content.site.ordinal == 0)
    return "it would have to be copied, and no command shows when it is finished";
  if (content.repeated) return "it would have to be copied, and the game does not record its commands again";
  return nullptr;
}

Region region_of(const Content& content) {
  const Region& drawn = content.drawn.region;
  const Extent size = content.image->size;
  const bool fits = drawn.size.pixels() > 0 && drawn.left + drawn.size.width <= size.width &&
                    drawn.top + drawn.size.height <= size.height;
  return fits ? drawn : Region{.size = size};
}

}  // namespace

WindowSupply::WindowSupply(Tracker* tracker, const char* untracked, std::span<const VkImage> proxies)
    : tracker_(tracker), untracked_(untracked) {
  if (!tracker_) return;
  wishes_.emplace(tracker_->gpu);
  for (const VkImage handle : proxies) {
    GameImage& proxy = *proxies_.emplace_back(std::make_shared<GameImage>());
    proxy.handle = handle;
    proxy.is_proxy = true;
  }
  const Lock lock(tracker_->mutex);
  taken_until_ = tracker_->windows.insert(tracker_->windows.end(), tracker_->history.now());
  tracker_->guard([&] {
    for (const std::shared_ptr<GameImage>& proxy : proxies_) tracker_->resources.add_image(proxy);
  });
}

WindowSupply::~WindowSupply() {
  if (!tracker_) return;
  tracker_->locked([&](Lock& lock) {
    tracker_->windows.erase(taken_until_);
    for (const std::shared_ptr<ReadImage>& image : in_flight_) {
      if (!image->is_busy()) image->reading.reset();
    }
    for (const auto& proxy : proxies_) tracker_->resources.remove_image(lock, proxy->handle, nullptr);
    tracker_->resources.collect();
  });
}

void WindowSupply::begin(uint32_t proxy, const vk::Queue& queue) noexcept {
  if (!tracker_) return;
  queue_ = &queue;
  tracker_->net->alive(SafetyNet::Clock::now());
  tracker_->locked([&](Lock&) {
    std::erase_if(in_flight_, [](const std::shared_ptr<ReadImage>& image) {
      if (image->reading && image->reading->done()) image->reading.reset();
      return !image->reading;
    });
    tracker_->resources.collect();
    gather(proxy);
  });
}

void WindowSupply::gather(uint32_t index) {
  History& history = tracker_->history;
  GameImage& proxy = *proxies_[index];
  // A frame ends where its proxy is made ready. The rest of that command buffer is too late for this frame,
  // and too early for the next.
  marks_proxies_ |= proxy.ready_at != 0;
  const uint64_t after = *taken_until_;
  const uint64_t until = marks_proxies_ ? proxy.ready_at : history.end_frame();
  *taken_until_ = std::max({after, until, proxy.ready_until});
  if (!obstacle()) {
    for (const Content& content : history.contents()) {
      if (content.finished > after && content.finished <= until) add_offer(content);
    }
    gather_unnamed(after, *taken_until_);
  }
  previous_frame_ = after;
  history.presented(std::ranges::min(tracker_->windows));
}

/// Shaders can write an image that stays in the GENERAL layout with no command that names it. Whether they
/// did is then for its contents to show.
void WindowSupply::gather_unnamed(uint64_t after, uint64_t until) {
  const uint64_t written = tracker_->history.last_unnamed_write();
  if (written <= after || written > until) return;
  const size_t first = offers_.size();
  for (const auto& [serial, image] : tracker_->resources.storage_images()) {
    // One that commands have written in the frame before is that frame's history.
    if (!image->shape || image->layout != VK_IMAGE_LAYOUT_GENERAL || image->holds > previous_frame_) continue;
    add_offer({.image = image, .finished = image->holds, .assumed = true, .queue = image->queue});
  }
  for (size_t index = first; index < offers_.size(); ++index) {
    const auto alike = [&](const Source& other) {
      return other.content.image->shape == sources_[index].content.image->shape;
    };
    if (std::count_if(sources_.begin() + static_cast<ptrdiff_t>(first), sources_.end(), alike) == 1) continue;
    offers_[index].access = SceneOffer::Access::never;
    offers_[index].obstacle = "no command shows whether it or one like it holds this frame";
  }
}

void WindowSupply::add_offer(const Content& content) {
  if (offers_.size() == kMostOffers) return;
  const Shape& shape = *content.image->shape;
  SceneOffer offer{.role = {shape.format, shape.size, 1}, .drawn = region_of(content)};
  for (const SceneOffer& earlier : offers_)
    offer.role.place += earlier.role.format == shape.format && earlier.role.size == shape.size;

  Source source{.content = content};
  const std::shared_ptr<Copy> copy = content.copy.lock();
  if (content.image->obstacle) {
    offer.obstacle = content.image->obstacle;
  } else if (is_intact(content, queue_->get(), tracker_->history.presents())) {
    offer.access = SceneOffer::Access::in_place;
    tracker_->resources.lend(content.image);
    source.read = content.image;
    source.layout = content.image->layout;
  } else if (copy && copy->holds == content.finished && content.queue == queue_->get()) {
    const bool is_thumbnail = copy->form.thinned && !is_large(copy->form);
    offer.access = is_thumbnail ? SceneOffer::Access::thumbnail : SceneOffer::Access::copied;
    if (copy->form.thinned) offer.thinned_to = copy->form.size;
    source.read = copy;
    source.layout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
  } else {
    offer.obstacle =
        wishes_->lack_memory() ? "there is no video memory for a copy" : why_no_copy(content, *queue_);
    if (!offer.obstacle) offer.access = SceneOffer::Access::on_request;
    source.overtaken = copy && copy->holds > *taken_until_;
  }
  if (offer.access != SceneOffer::Access::in_place)
    offer.copies_whole = is_large(copy_form(*content.image, queue_->flags(), false, 1));
  offers_.reserve(kMostOffers);
  sources_.push_back(source);
  offers_.push_back(offer);
  if (source.read) ++source.read->offered;
}

SceneImage WindowSupply::open(size_t offer) {
  if (!offers_.at(offer).can_open()) throw Error("the candidate cannot be read in this frame");
  tracker_->net->reading(SafetyNet::Clock::now());
  Source& source = sources_[offer];
  SceneImage opened{.layout = sampled_layout(source.layout), .format = offers_[offer].role.format};
  const Lock lock(tracker_->mutex);
  if (offers_[offer].access != SceneOffer::Access::in_place) {
    const auto& copy = static_cast<const Copy&>(*source.read);
    opened.view = copy.view.get();
    opened.serial = copy.serial;
  } else {
    GameImage& image = *source.content.image;
    if (!image.view.get()) {
      // With extended usage the format may lack some of the image's usages.
      const VkImageViewUsageCreateInfo sampled{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO,
                                               .usage = VK_IMAGE_USAGE_SAMPLED_BIT};
      image.view = vk::make_view(tracker_->gpu, image.handle, opened.format, VK_IMAGE_VIEW_TYPE_2D,
                                 image.flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT ? &sampled : nullptr);
    }
    opened.view = image.view.get();
    opened.serial = image.serial;
  }
  if (std::ranges::find(in_flight_, source.read) == in_flight_.end()) in_flight_.push_back(source.read);
  source.opened = true;
  return opened;
}

void WindowSupply::want(std::span<const SceneWish> wishes) {
  if (tracker_) wishes_->replace(wishes.first(std::min(wishes.size(), kMostAtOnce)));
}

WindowSupply::Bracket WindowSupply::commands() {
  const auto changes_layout = [](const Source& source) {
    return source.opened && sampled_layout(source.layout) != source.layout;
  };
  if (std::ranges::none_of(sources_, changes_layout)) return {};
  const vk::Gpu& gpu = tracker_->gpu;
  barriers_.remove_if([&](const Barriers& other) {
    return other.before.family() != queue_->family() && (!other.running || other.running->done());
  });
  auto free = std::ranges::find_if(barriers_, [&](const Barriers& other) {
    return other.before.family() == queue_->family() && (!other.running || other.running->done());
  });
  if (free == barriers_.end())
    free = barriers_.insert(free, {{gpu, queue_->family()}, {gpu, queue_->family()}});

  free->before.begin();
  free->after.begin();
  for (const Source& source : sources_) {
    if (!changes_layout(source)) continue;
    const VkImage image = source.content.image->handle;
    const VkImageLayout sampled = sampled_layout(source.layout);
    const VkImageMemoryBarrier there = first_layer_barrier(
        image, source.layout, sampled, VK_ACCESS_MEMORY_WRITE_BIT, VK_ACCESS_SHADER_READ_BIT);
    const VkImageMemoryBarrier back =
        first_layer_barrier(image, sampled, source.layout, 0, vk::kAnything.access);
    gpu.CmdPipelineBarrier(free->before.get(), vk::kAnything.stages, vk::kCompute.stages, 0, 0, nullptr, 0,
                           nullptr, 1, &there);
    gpu.CmdPipelineBarrier(free->after.get(), vk::kCompute.stages, vk::kAnything.stages, 0, 0, nullptr, 0,
                           nullptr, 1, &back);
  }
  free->before.end();
  free->after.end();
  pending_ = &*free;
  return {free->before.get(), free->after.get()};
}

void WindowSupply::end(const std::shared_ptr<const vk::Completion>& completion) noexcept {
  if (!queue_) return;
  if (pending_) std::exchange(pending_, nullptr)->running = completion;
  {
    const Lock lock(tracker_->mutex);
    for (const Source& source : sources_) {
      if (!source.read) continue;
      --source.read->offered;
      if (!source.opened || !completion) continue;
      source.read->reading = completion;
      source.read->read_on = queue_->get();
    }
  }
  tracker_->resources.withdrawn();

  for (size_t index = 0; index < offers_.size(); ++index) {
    const Source& source = sources_[index];
    if (wishes_->follow(offers_[index], source.content, source.overtaken, *queue_))
      tracker_->net->reading(SafetyNet::Clock::now());
  }
  wishes_->end_frame();
  offers_.clear();
  sources_.clear();
  queue_ = nullptr;
}

}  // namespace hdrlift::tracking
