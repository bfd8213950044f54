#include "tools/gpu/saved_scene.hpp"

#include "tools/gpu/texels.hpp"

namespace hdrlift {
namespace {

/// A game's buffer may be in candelas, which a half float cannot hold.
constexpr VkFormat kFormat = VK_FORMAT_R32G32B32A32_SFLOAT;

}  // namespace

void upload(ComputeDevice& device, const Image& pixels, VkFormat format, VkImage image) {
  const vk::Gpu& gpu = device.gpu();
  const vk::BoundBuffer staging(gpu, VkDeviceSize{texel_bytes(format)} * pixels.size.pixels(),
                                VK_BUFFER_USAGE_TRANSFER_SRC_BIT, vk::Traffic::download);
  pack_texels(pixels, format, staging.data);
  const VkBufferImageCopy region{.imageSubresource = vk::kFirstLayer,
                                 .imageExtent = {pixels.size.width, pixels.size.height, 1}};
  vk::Commands commands(gpu, device.queue().family());
  commands.begin();
  commands.transition(image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL, vk::kAnything,
                      vk::kTransfer);
  gpu.CmdCopyBufferToImage(commands.get(), staging.buffer.get(), image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
  commands.end();
  device.run(commands.get());
}

void SavedScene::load(const std::vector<DrawnImage>& images) {
  const vk::Gpu& gpu = device_.gpu();
  offers_.clear();
  loaded_.clear();
  for (const DrawnImage& image : images) {
    const Extent size = image.light.size;
    const uint32_t limit = gpu.properties.limits.maxImageDimension2D;
    if (size.pixels() == 0 || std::max(size.width, size.height) > limit) {
      throw Error("the scene buffer is {}x{}, and this device takes 1 to {} pixels a side", size.width,
                  size.height, limit);
    }
    Loaded loaded{
        {gpu, vk::image_info(kFormat, size, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT)}};
    loaded.view = vk::make_view(gpu, loaded.image.image.get(), kFormat);
    loaded.serial = ++serial_;
    upload(device_, image.light, kFormat, loaded.image.image.get());
    loaded_.push_back(std::move(loaded));
    const auto alike =
        std::ranges::count(offers_, size, [](const SceneOffer& offer) { return offer.role.size; });
    offers_.push_back({.role = {kFormat, size, static_cast<uint32_t>(alike) + 1},
                       .drawn = {.size = image.drawn.pixels() > 0 ? image.drawn : size},
                       .access = SceneOffer::Access::in_place});
  }
}

SceneImage SavedScene::open(size_t offer) {
  const Loaded& loaded = loaded_.at(offer);
  return {loaded.view.get(), VK_IMAGE_LAYOUT_GENERAL, kFormat, loaded.serial};
}

}  // namespace hdrlift
