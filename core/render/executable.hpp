#pragma once

#include "core/gpu/commands.hpp"
#include "core/gpu/memory.hpp"
#include "core/render/pipelines.hpp"

namespace hdrlift {

/// A Resource on the GPU.
class LiveResource {
 public:
  LiveResource(const vk::Gpu& gpu, Resource resource);

  vk::Descriptor descriptor(const Binding& binding, const Pipelines& pipelines) const;
  /// Records the transfer that gives it its first contents.
  void record_filling(const vk::Commands& commands) const;

  const Resource& description() const { return resource_; }
  uint64_t bytes() const { return image_.bytes + buffer_.bytes; }
  /// The contents of a readable buffer.
  const std::byte* data() const { return buffer_.data; }

  /// The queue family whose work filled it. Only the thread that submits frames uses this.
  std::optional<uint32_t> filled_by;

 private:
  Resource resource_;
  vk::BoundImage image_;
  vk::ImageView view_;
  vk::BoundBuffer buffer_;
  vk::BoundBuffer staging_;
};

/// A pass that is ready to be dispatched.
struct Step {
  std::shared_ptr<const CompiledPass> compiled;
  vk::DescriptorSet set;
};

/// A Program with its pipelines compiled and its resources allocated. The lists follow the program's. Making
/// one submits nothing, so any thread may do it.
struct Executable {
  /// Resources that `previous` has too are shared with it, and so keep their contents.
  Executable(Pipelines& pipelines, Program source, const TargetRoute& route, const Executable* previous);

  /// Null when the program has none of that name.
  const LiveResource* find(std::string_view name) const;

  Program program;
  std::vector<std::shared_ptr<LiveResource>> resources;
  std::vector<Step> analysis;
  std::vector<Step> drawings;
};

}  // namespace hdrlift
