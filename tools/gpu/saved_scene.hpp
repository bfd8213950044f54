#pragma once

#include "core/gpu/memory.hpp"
#include "core/render/expand/scene/supply.hpp"
#include "tools/gpu/compute_device.hpp"
#include "tools/gpu/headless.hpp"

namespace hdrlift {

/// Fills `image`, which has the size of `pixels` and this format, and leaves it in the general layout.
void upload(ComputeDevice& device, const Image& pixels, VkFormat format, VkImage image);

/// Offers pictures in memory as a game's float images. No frame may be running while it loads others.
class SavedScene : public SceneSupply {
 public:
  explicit SavedScene(ComputeDevice& device) : device_(device) {}

  void load(const std::vector<DrawnImage>& images);

  const char* obstacle() const override { return nullptr; }
  std::span<const SceneOffer> offers() const override { return offers_; }
  SceneImage open(size_t offer) override;
  void want(std::span<const SceneWish>) override {}

 private:
  struct Loaded {
    vk::BoundImage image;
    vk::ImageView view;
    uint64_t serial = 0;
  };

  ComputeDevice& device_;
  std::vector<SceneOffer> offers_;
  std::vector<Loaded> loaded_;
  uint64_t serial_ = 0;
};

}  // namespace hdrlift
