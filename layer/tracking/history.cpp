#include "layer/tracking/history.hpp"

namespace hdrlift::tracking {
namespace {

/// A step may finish one content and then start the next.
constexpr uint64_t kMomentsPerStep = 2;
/// Bounds the memory of a game that draws without presenting.
constexpr size_t kMostContents = 1024;
/// For how many presents an image has to stay on one queue before it counts as that queue's.
constexpr uint64_t kSettlingPresents = 8;

Drawn merged(const Drawn& earlier, const Drawn& later) {
  if (earlier.certain != later.certain) return earlier.certain ? earlier : later;
  return {earlier.certain ? united(earlier.region, later.region) : later.region, later.certain};
}

}  // namespace

void History::replay(std::span<const Step> steps, VkQueue queue, bool repeated, ReadImages& contested) {
  const uint64_t end = now_ + kMomentsPerStep * steps.size();
  const auto contest = [&](const auto& image) {
    if (image->read_on && image->read_on != queue && image->is_busy()) contested.push_back(image);
  };
  for (const Step& step : steps) {
    now_ += kMomentsPerStep;
    if (!step.image) {
      if (step.effects & Step::writes) unnamed_write_ = now_;
      if (step.effects & Step::reads) unnamed_read_ = now_;
      continue;
    }
    if (step.copy) {
      contest(step.copy);
      step.copy->holds = now_ - 1;
    }
    const std::shared_ptr<GameImage>& found = resources_.find_image(step.image);
    if (!found) continue;
    GameImage& image = *found;
    if (image.is_proxy) {
      if (step.layout != VK_IMAGE_LAYOUT_PRESENT_SRC_KHR) continue;
      image.ready_at = end_frame();
      image.ready_until = end;
      continue;
    }
    if (image.queue && image.queue != queue) image.roams_until = presents_ + kSettlingPresents;
    image.queue = queue;
    contest(found);
    apply(step, found, queue, repeated);
  }
}

void History::apply(const Step& step, const std::shared_ptr<GameImage>& image, VkQueue queue, bool repeated) {
  // In this layout a barrier on all memory is enough to read it.
  const bool maybe_read = image->layout == VK_IMAGE_LAYOUT_GENERAL && unnamed_read_ > image->holds;
  const auto current = find(image->holds);
  const bool is_current = current != contents_.end() && image->holds > frame_ended_;
  const bool only_prepared = is_current && current->assumed && !image->sealed;
  const bool discards = step.effects & Step::discards;
  const bool by_shader = step.site.kind == WriteKind::shader;
  // Barriers often name accesses that the image's usage rules out.
  const bool storage = image->has(VK_IMAGE_USAGE_STORAGE_BIT);
  const bool writes = (step.effects & Step::writes) && (storage || !by_shader);
  const bool arrives = (step.effects & Step::arrives) && is_current && !discards;

  if (!(step.effects & Step::stays)) image->layout = step.layout;
  if (image->shape && (writes || arrives)) {
    const bool adds = is_current && !discards && !image->sealed && !maybe_read;
    Content& content = written(image, arrives || only_prepared || adds, now_ - 1);
    if (!arrives) content.drawn = merged(content.drawn, step.drawn);
    content.assumed = false;
    content.site = step.site;
    content.queue = queue;
    content.copy = step.copy;
    content.repeated = repeated;
  } else if (discards) {
    image->holds = 0;
  }
  if (step.effects & Step::reads) image->sealed = true;
  if ((step.effects & Step::opens) && storage && image->shape) {
    const bool again = only_prepared && !writes && !arrives && !discards;
    Content& content = written(image, again, now_);
    content.assumed = true;
    content.queue = queue;
  }
}

Content& History::written(const std::shared_ptr<GameImage>& image, bool continues, uint64_t moment) {
  if (continues) {
    const auto current = find(image->holds);
    std::rotate(current, std::next(current), contents_.end());
  } else {
    if (contents_.size() == kMostContents)
      contents_.erase(contents_.begin(), contents_.end() - kMostContents / 2);
    contents_.push_back({.image = image});
  }
  image->holds = contents_.back().finished = moment;
  image->sealed = false;
  return contents_.back();
}

std::vector<Content>::iterator History::find(uint64_t finished) {
  const auto found = std::ranges::lower_bound(contents_, finished, {}, &Content::finished);
  return found != contents_.end() && found->finished == finished ? found : contents_.end();
}

void History::presented(uint64_t moment) {
  ++presents_;
  contents_.erase(contents_.begin(), std::ranges::upper_bound(contents_, moment, {}, &Content::finished));
}

}  // namespace hdrlift::tracking
