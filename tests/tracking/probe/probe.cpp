// The linker sends the layer's calls of make_plan, SceneReader::prepare and vk::Queue::submit here.
#include "tests/tracking/probe/probe.hpp"

#include <cstring>

#include "core/render/expand/scene/reader.hpp"
#include "layer/hooks/device.hpp"
#include "tests/harness/display/test_display.hpp"
#include "tests/tracking/probe/kernel.hpp"

namespace hdrlift::test {
namespace {

constexpr uint32_t kSample[] = {
#include "spirv/test_sample.inc"
};

struct Sample {
  size_t offer = 0;
  SceneImage image;
  vk::BoundBuffer result;
  vk::DescriptorSet set;
};

struct Frame {
  ProbedFrame seen;
  std::vector<Sample> samples;
  std::optional<vk::Commands> commands;
  std::shared_ptr<const vk::Completion> completion;
};

std::array<vk::Descriptor, 2> descriptors(VkDescriptorImageInfo image = {}, VkBuffer result = {}) {
  return {{{0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, image},
           {1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, {}, {result, 0, VK_WHOLE_SIZE}}}};
}

struct Tools {
  explicit Tools(const vk::Gpu& gpu)
      : kernel(gpu, kSample, descriptors()),
        sampler(vk::make(gpu, VkSamplerCreateInfo{.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO})) {}

  Kernel kernel;
  vk::Sampler sampler;
};

std::map<const vk::Gpu*, Tools> tools;
std::list<Frame> frames;
/// Prepared, and not yet submitted.
std::optional<Frame> pending;

void record(Frame& frame, const vk::Queue& queue) {
  const vk::Gpu& gpu = *layer::device_of(queue.get()).gpu;
  const Tools& own = tools.try_emplace(&gpu, gpu).first->second;
  vk::Commands& commands = frame.commands.emplace(gpu, queue.family());
  commands.begin();
  // The frame's own commands follow these, so this stands for their first barrier.
  commands.barrier(vk::kAnything, vk::kCompute);
  for (Sample& sample : frame.samples) {
    sample.result = {gpu, 4 * sizeof(float), VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, vk::Traffic::download};
    sample.set = {
        gpu, own.kernel.set_layout.get(),
        descriptors({own.sampler.get(), sample.image.view, sample.image.layout}, sample.result.buffer.get())};
    own.kernel.run(commands.get(), sample.set.get(), 1);
  }
  commands.end();
}

void prepare(SceneSupply& supply) {
  const std::span<const SceneOffer> offers = supply.offers();
  const size_t count = std::min(offers.size(), SceneSupply::kMostAtOnce);
  std::array<SceneWish, SceneSupply::kMostAtOnce> wishes;
  std::array<SceneImage, SceneSupply::kMostAtOnce> images;
  pending.reset();
  for (size_t index = 0; index < count; ++index) {
    wishes[index] = {offers[index].role, !probe_wants_thumbnails()};
    if (offers[index].can_open()) images[index] = supply.open(index);
  }
  supply.want({wishes.data(), count});

  const GamesOwnCalls uncounted;
  Frame& frame = pending.emplace();
  if (supply.obstacle()) frame.seen.obstacle = supply.obstacle();
  for (const SceneOffer& offer : offers) frame.seen.offers.push_back({offer});
  for (size_t index = 0; index < count; ++index) {
    if (images[index].view) frame.samples.push_back({index, images[index]});
  }
}

}  // namespace

std::vector<ProbedFrame> take_probed_frames() {
  const GamesOwnCalls uncounted;
  std::vector<ProbedFrame> taken;
  for (Frame& frame : frames) {
    frame.completion->wait();
    for (const Sample& sample : frame.samples) {
      auto& texel = frame.seen.offers[sample.offer].texel.emplace();
      std::memcpy(texel.data(), sample.result.data, sizeof texel);
    }
    taken.push_back(frame.seen);
  }
  frames.clear();
  return taken;
}

bool& probe_wants_thumbnails() {
  static bool wants = false;
  return wants;
}

void end_probing() {
  probe_wants_thumbnails() = false;
  take_probed_frames();
  pending.reset();
  tools.clear();
}

using Submitted = std::shared_ptr<const vk::Completion>;
Submitted real_submit(vk::Queue& queue,
                      const VkSubmitInfo& info) asm("__real__ZN7hdrlift2vk5Queue6submitERK12VkSubmitInfo");
Submitted probed_submit(vk::Queue& queue,
                        const VkSubmitInfo& info) asm("__wrap__ZN7hdrlift2vk5Queue6submitERK12VkSubmitInfo");
void probed_prepare(SceneReader&, SceneSupply& supply) asm(
    "__wrap__ZN7hdrlift11SceneReader7prepareERNS_11SceneSupplyERKNS_3JobERNS_8RendererERNS_12FrameRequestE");

Plan real_plan(const PlanInput& input) asm("__real__ZN7hdrlift9make_planERKNS_9PlanInputE");
Plan plain_plan(const PlanInput& input) asm("__wrap__ZN7hdrlift9make_planERKNS_9PlanInputE");

/// The plain picture shows the game's own pixels, and takes a fraction of the time to compile.
Plan plain_plan(const PlanInput& input) {
  PlanInput plain = input;
  plain.settings.expand.method = ExpandMethod::none;
  return real_plan(plain);
}

void probed_prepare(SceneReader&, SceneSupply& supply) {
  prepare(supply);
}

Submitted probed_submit(vk::Queue& queue, const VkSubmitInfo& info) {
  if (!pending) return real_submit(queue, info);
  std::list<Frame> frame;
  std::vector<VkCommandBuffer> buffers;
  {
    const GamesOwnCalls uncounted;
    frame.push_back(*std::exchange(pending, std::nullopt));
    record(frame.back(), queue);
    buffers.assign(info.pCommandBuffers, info.pCommandBuffers + info.commandBufferCount);
    // The frame's own buffer is alone, or in the middle of three.
    buffers.insert(buffers.begin() + info.commandBufferCount / 2, frame.back().commands->get());
  }
  VkSubmitInfo probed = info;
  probed.commandBufferCount = static_cast<uint32_t>(buffers.size());
  probed.pCommandBuffers = buffers.data();
  frame.back().completion = real_submit(queue, probed);
  frames.splice(frames.end(), frame);
  return frames.back().completion;
}

}  // namespace hdrlift::test
