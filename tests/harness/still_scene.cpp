#include "tests/harness/still_scene.hpp"

#include "tools/bench/workloads.hpp"
#include "tools/gpu/texels.hpp"

namespace hdrlift::test {
namespace {

constexpr VkFormat kSceneFormat = VK_FORMAT_R16G16B16A16_SFLOAT;
constexpr VkImageLayout kAnyUse = VK_IMAGE_LAYOUT_GENERAL;
constexpr vk::Scope kShaderRead{VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_ACCESS_SHADER_READ_BIT};

void fill_from(const vk::Commands& commands, VkBuffer buffer, VkImage image, Extent size) {
  const VkBufferImageCopy region{.imageSubresource = vk::kFirstLayer,
                                 .imageExtent = {size.width, size.height, 1}};
  commands.transition(image, VK_IMAGE_LAYOUT_UNDEFINED, kAnyUse, vk::kAnything, vk::kTransfer);
  vkCmdCopyBufferToImage(commands.get(), buffer, image, kAnyUse, 1, &region);
}

}  // namespace

StillScene::StillScene(Game& game, Window& window, Image signal, Fate fate, int rivals)
    : game_(game), window_(window), signal_(std::move(signal)), fate_(fate) {
  const auto own = game.options.own_calls();
  light_ = {game.gpu(), texel_bytes(kSceneFormat) * signal_.size.pixels(), VK_BUFFER_USAGE_TRANSFER_SRC_BIT,
            vk::Traffic::download};
  pack_texels(workload_scene(signal_), kSceneFormat, light_.data);
  for (int count = 0; count <= rivals; ++count) {
    images_.emplace_back(game.gpu(), vk::image_info(kSceneFormat, signal_.size,
                                                    VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_SAMPLED_BIT |
                                                        VK_IMAGE_USAGE_TRANSFER_DST_BIT));
  }
  vk::Commands commands(game.gpu(), window.queue->family());
  commands.begin();
  fill_from(commands, light_.buffer.get(), images_.front().image.get(), signal_.size);
  commands.end();
  VkCommandBuffer buffer = commands.get();
  window.queue
      ->submit({.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &buffer})
      ->wait();
}

StillScene::~StillScene() {
  vkDeviceWaitIdle(game_.device());
}

void StillScene::record(const vk::Commands& commands, VkImage window) const {
  const VkClearColorValue grey{.float32 = {0.5F, 0.5F, 0.5F, 1}};
  for (const vk::BoundImage& each : images_) {
    const VkImage image = each.image.get();
    const bool is_scene = &each == &images_.front();
    if (is_scene && fate_ == Fate::kept) {
      // As after a compute shader has written it.
      commands.transition(image, kAnyUse, kAnyUse, vk::kAnything, kShaderRead);
      continue;
    }
    if (is_scene) {
      fill_from(commands, light_.buffer.get(), image, signal_.size);
    } else {
      commands.transition(image, VK_IMAGE_LAYOUT_UNDEFINED, kAnyUse, vk::kAnything, vk::kTransfer);
      vkCmdClearColorImage(commands.get(), image, kAnyUse, &grey, 1, &vk::kWholeImage);
    }
    commands.transition(image, kAnyUse, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL, vk::kTransfer, kShaderRead);
    commands.transition(image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, vk::kAnything,
                        vk::kTransfer);
  }
  commands.transition(window, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, vk::kAnything,
                      vk::kAnything);
}

VkResult StillScene::show() {
  const uint32_t index = window_.acquire();
  const auto [entry, is_new] =
      commands_.try_emplace(window_.images[index], game_.gpu(), window_.queue->family());
  if (is_new) {
    window_.draw(index, &signal_);
  } else {
    vk::Commands& commands = entry->second;
    commands.begin();
    record(commands, window_.images[index]);
    commands.end();
    window_.submit(index, commands.get());
  }
  return window_.present(index);
}

}  // namespace hdrlift::test
