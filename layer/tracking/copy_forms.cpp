#include "layer/tracking/copy_forms.hpp"

#include <cmath>

#include "core/gpu/scene_formats.hpp"

namespace hdrlift::tracking {
namespace {

constexpr double kPictureBytes = 3840 * 2160 * 8;
constexpr double kThumbnailBytes = 1 << 20;

double bytes_in(VkFormat format, Extent size) {
  const SceneFormat* known = find_scene_format(format);
  return static_cast<double>((known ? known->texel_bytes : 0) * size.pixels());
}

bool can_thin(const GameImage& source, VkQueueFlags queue) {
  return source.blits && !source.is_multisampled() && (queue & VK_QUEUE_GRAPHICS_BIT);
}

}  // namespace

CopyForm copy_form(const GameImage& source, VkQueueFlags queue, bool for_picture, size_t count) {
  const VkFormat format = source.shape.load()->format;
  const double budget = (for_picture ? kPictureBytes : kThumbnailBytes) / static_cast<double>(count);
  const double scale = std::sqrt(budget / bytes_in(format, source.size));
  if (scale >= 1 || !can_thin(source, queue)) return {format, format, source.size};
  // With an odd count, the middle of a texel is seldom just between two of the source's.
  const auto side = [&](uint32_t texels) {
    return (std::max(static_cast<uint32_t>(texels * scale), 2U) - 2) | 1;
  };
  return {format, source.format, {side(source.size.width), side(source.size.height)}, true};
}

bool is_large(const CopyForm& form) {
  return bytes_in(form.format, form.size) > kThumbnailBytes;
}

}  // namespace hdrlift::tracking
