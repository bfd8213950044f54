#include "core/render/executable.hpp"

namespace hdrlift {

LiveResource::LiveResource(const vk::Gpu& gpu, Resource resource) : resource_(std::move(resource)) {
  if (resource_.is_buffer()) {
    if (resource_.size.width > gpu.properties.limits.maxStorageBufferRange) {
      throw Error("the {} buffer needs {} MB, more than this GPU can address", resource_.name,
                  resource_.size.width >> 20);
    }
    buffer_ = {gpu, resource_.size.width,
               VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT,
               resource_.readable ? vk::Traffic::download : vk::Traffic::device_only};
  } else {
    const VkImageUsageFlags usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                                    (resource_.contents ? 0 : VK_IMAGE_USAGE_STORAGE_BIT);
    image_ = {gpu, vk::image_info(resource_.format, resource_.size, usage, resource_.depth)};
    view_ = vk::make_view(gpu, image_.image.get(), resource_.format,
                          resource_.depth > 1 ? VK_IMAGE_VIEW_TYPE_3D : VK_IMAGE_VIEW_TYPE_2D);
  }
  if (resource_.contents) {
    staging_ = {gpu, resource_.contents->size(), VK_BUFFER_USAGE_TRANSFER_SRC_BIT, vk::Traffic::download};
    std::memcpy(staging_.data, resource_.contents->data(), resource_.contents->size());
  }
}

vk::Descriptor LiveResource::descriptor(const Binding& binding, const Pipelines& pipelines) const {
  if (resource_.is_buffer()) {
    return {binding.slot, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, {}, {buffer_.buffer.get(), 0, VK_WHOLE_SIZE}};
  }
  if (binding.use == Binding::Use::storage) {
    return {binding.slot, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, {{}, view_.get(), VK_IMAGE_LAYOUT_GENERAL}};
  }
  return {binding.slot,
          VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
          {pipelines.sampler_for(resource_.format), view_.get(), VK_IMAGE_LAYOUT_GENERAL}};
}

void LiveResource::record_filling(const vk::Commands& commands) const {
  const vk::Gpu& gpu = commands.gpu();
  if (resource_.is_buffer()) {
    if (resource_.contents) {
      const VkBufferCopy region{.size = resource_.contents->size()};
      gpu.CmdCopyBuffer(commands.get(), staging_.buffer.get(), buffer_.buffer.get(), 1, &region);
    } else {
      gpu.CmdFillBuffer(commands.get(), buffer_.buffer.get(), 0, VK_WHOLE_SIZE, 0);
    }
    return;
  }
  const VkImage image = image_.image.get();
  commands.transition(image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL, vk::kAnything,
                      vk::kTransfer);
  if (resource_.contents) {
    const VkBufferImageCopy region{
        .imageSubresource = vk::kFirstLayer,
        .imageExtent = {resource_.size.width, resource_.size.height, resource_.depth}};
    gpu.CmdCopyBufferToImage(commands.get(), staging_.buffer.get(), image, VK_IMAGE_LAYOUT_GENERAL, 1,
                             &region);
  } else {
    const VkClearColorValue zeros{};
    gpu.CmdClearColorImage(commands.get(), image, VK_IMAGE_LAYOUT_GENERAL, &zeros, 1, &vk::kWholeImage);
  }
}

Executable::Executable(Pipelines& pipelines, Program source, const TargetRoute& route,
                       const Executable* previous)
    : program(std::move(source)) {
  std::vector<std::shared_ptr<LiveResource>> spare;
  if (previous) spare = previous->resources;
  for (const Resource& resource : program.resources) {
    const auto same = std::find_if(spare.begin(), spare.end(),
                                   [&](const auto& live) { return live && live->description() == resource; });
    resources.push_back(same != spare.end() ? std::move(*same)
                                            : std::make_shared<LiveResource>(pipelines.gpu(), resource));
  }

  const auto make_step = [&](const Pass& pass, const TargetRoute* pass_route) {
    std::vector<vk::Descriptor> descriptors;
    descriptors.reserve(pass.bindings.size());
    for (const Binding& binding : pass.bindings) {
      descriptors.push_back(resources.at(binding.resource)->descriptor(binding, pipelines));
    }
    Step step{pipelines.get(pass, descriptors, pass_route)};
    step.set = {pipelines.gpu(), step.compiled->set_layout.get(), descriptors};
    return step;
  };
  for (const Pass& pass : program.analysis) analysis.push_back(make_step(pass, nullptr));
  for (const Drawing& drawing : program.drawings) drawings.push_back(make_step(drawing.pass, &route));
}

const LiveResource* Executable::find(std::string_view name) const {
  for (const auto& resource : resources) {
    if (resource->description().name == name) return resource.get();
  }
  return nullptr;
}

}  // namespace hdrlift
