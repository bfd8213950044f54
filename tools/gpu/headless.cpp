#include "tools/gpu/headless.hpp"

#include <algorithm>

#include "core/render/expand/scene/reader.hpp"
#include "core/render/expand/scene/statistics.hpp"
#include "core/render/renderer.hpp"
#include "tools/gpu/compute_device.hpp"
#include "tools/gpu/saved_scene.hpp"
#include "tools/gpu/texels.hpp"

namespace hdrlift {
namespace {

VkFormat format_for_bits(int bits) {
  if (bits == 8) return VK_FORMAT_R8G8B8A8_UNORM;
  return bits == 10 ? VK_FORMAT_A2B10G10R10_UNORM_PACK32 : VK_FORMAT_R32G32B32A32_SFLOAT;
}

/// What decides the images that stand in for a swapchain.
struct Shape {
  Extent size;
  VkFormat source{};
  VkFormat target{};
  bool operator==(const Shape&) const = default;
};

struct Stage {
  Shape shape;
  vk::BoundImage source, target;
  std::optional<Renderer> renderer;
  std::shared_ptr<const Job> job;
  std::optional<SceneReader> reader{SceneReader::Pace::in_step};
};

double statistic_value(const VkPipelineExecutableStatisticKHR& statistic) {
  switch (statistic.format) {
    case VK_PIPELINE_EXECUTABLE_STATISTIC_FORMAT_BOOL32_KHR: return statistic.value.b32;
    case VK_PIPELINE_EXECUTABLE_STATISTIC_FORMAT_FLOAT64_KHR: return statistic.value.f64;
    default: return static_cast<double>(statistic.value.i64);
  }
}

}  // namespace

struct Headless::State {
  explicit State(const Options& options)
      : device(options.device, options.validate),
        pipelines(gpu, device.has_statistics() ? VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR : 0),
        commands(gpu, device.queue().family()) {}

  TargetRoute route_to(VkFormat format) const {
    return find_route(gpu, format, VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT).value();
  }

  void load(const Plan& plan, const Image& frame) {
    if (frame.size != plan.source.size || frame.pixels.empty())
      throw Error("the frame does not have the plan's size");
    const uint32_t limit = gpu.properties.limits.maxImageDimension2D;
    if (std::max(frame.size.width, frame.size.height) > limit) {
      throw Error("the picture is {}x{}, and this device takes at most {} pixels a side", frame.size.width,
                  frame.size.height, limit);
    }
    const Shape shape{frame.size, format_for_bits(plan.source.bits), format_for_bits(plan.target.bits)};
    if (!stage || stage->shape != shape) make_stage(shape);
    stage->job = stage->renderer->prepare(plan, stage->job.get());

    upload(device, frame, shape.source, stage->source.image.get());
  }

  /// Returns the frame's Extra bits.
  uint32_t run(std::optional<double> elapsed_seconds) {
    Renderer& renderer = *stage->renderer;
    FrameRequest request{.elapsed_seconds = elapsed_seconds, .extras = kNotice};
    stage->reader->prepare(scene, *stage->job, renderer, request);
    renderer.submitted(device.run(renderer.frame(stage->job, request, device.queue())));
    return request.extras;
  }

  /// Lets the reader find and learn the scene buffer of the loaded frame.
  void settle() {
    constexpr int kRounds = 8;
    stage->reader.emplace(SceneReader::Pace::in_step);
    if (!stage->job->plan.scene.reads || scene.offers().empty()) return;
    for (int round = 0; round < kRounds; ++round) run(std::nullopt);
  }

  Image read() {
    const vk::BoundBuffer staging = staging_for(stage->shape.target, VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    const VkBufferImageCopy region = whole();
    commands.begin();
    commands.barrier(vk::kAnything, vk::kTransfer);
    vkCmdCopyImageToBuffer(commands.get(), stage->target.image.get(), VK_IMAGE_LAYOUT_GENERAL,
                           staging.buffer.get(), 1, &region);
    commands.barrier(vk::kTransfer, vk::kHost);
    commands.end();
    device.run(commands.get());
    return unpack_texels(staging.data, stage->shape.target, stage->shape.size);
  }

  void make_stage(const Shape& shape) {
    stage.reset();
    const TargetRoute route = route_to(shape.target);
    auto made = std::make_unique<Stage>();
    made->shape = shape;
    made->source = {gpu, vk::image_info(shape.source, shape.size,
                                        VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT)};
    made->target = {
        gpu, vk::image_info(shape.target, shape.size, route.usage() | VK_IMAGE_USAGE_TRANSFER_SRC_BIT)};
    made->renderer.emplace(pipelines,
                           Canvas{.size = shape.size,
                                  .source_format = shape.source,
                                  .route = route,
                                  .resting_layout = VK_IMAGE_LAYOUT_GENERAL,
                                  .pairs = {{made->source.image.get(), made->target.image.get()}}});
    stage = std::move(made);
  }

  vk::BoundBuffer staging_for(VkFormat format, VkBufferUsageFlags usage) const {
    return {gpu, VkDeviceSize{texel_bytes(format)} * stage->shape.size.pixels(), usage,
            vk::Traffic::download};
  }

  VkBufferImageCopy whole() const {
    return {.imageSubresource = vk::kFirstLayer,
            .imageExtent = {stage->shape.size.width, stage->shape.size.height, 1}};
  }

  ComputeDevice device;
  const vk::Gpu& gpu = device.gpu();
  Pipelines pipelines;
  vk::Commands commands;
  SavedScene scene{device};
  std::unique_ptr<Stage> stage;
};

Headless::Headless(const Options& options) : state_(std::make_unique<State>(options)) {}

Headless::~Headless() = default;

std::string Headless::device_name() const {
  return state_->gpu.properties.deviceName;
}

Image Headless::render(const Plan& plan, const Image& frame, std::optional<double> elapsed_seconds) {
  state_->load(plan, frame);
  state_->run(elapsed_seconds);
  return state_->read();
}

void Headless::offer(const std::vector<DrawnImage>& images) {
  state_->scene.load(images);
}

Image Headless::render_settled(const Plan& plan, const Image& frame) {
  state_->load(plan, frame);
  state_->settle();
  state_->run(std::nullopt);
  if (plan.shows_meter && reached()) state_->run(std::nullopt);
  return state_->read();
}

SceneStatus Headless::scene_status() const {
  return state_->stage ? state_->stage->reader->status() : SceneStatus{};
}

std::optional<Reached> Headless::reached() {
  return state_->stage ? state_->stage->renderer->reached() : std::nullopt;
}

FrameTimes Headless::time(const Plan& plan, const Image& frame, int repeats) {
  constexpr double kFrameSeconds = 1.0 / 60;
  // A second's frames, in which several surveys fall.
  constexpr int kSurveyPatience = 60;
  const std::vector<Pass>& analysis = plan.program.analysis;
  state_->load(plan, frame);
  state_->settle();
  // The first frame fills the resources, and some drivers compile during it.
  state_->run(std::nullopt);

  // The drawings are timed as one, after the analysis.
  std::vector<std::vector<float>> samples(analysis.size() + 1);
  std::vector<float> totals;
  const auto is_occasional = [&](size_t index) {
    return index < analysis.size() && (analysis[index].when.with & kSurveying);
  };
  bool awaits_survey = plan.scene.reads && !state_->scene.offers().empty();
  for (int count = 0; count < std::max(repeats, awaits_survey ? kSurveyPatience : 1); ++count) {
    const uint32_t extras = state_->run(kFrameSeconds);
    const std::span<const double> passes = state_->stage->renderer->pass_times();
    if (passes.size() != samples.size()) throw Error("{} has no timestamps for compute work", device_name());
    if (extras & kSurveying) awaits_survey = false;
    float& total = totals.emplace_back();
    for (size_t index = 0; index < passes.size(); ++index) {
      const auto milliseconds = static_cast<float>(passes[index]);
      if (index == analysis.size() || analysis[index].when.holds(extras))
        samples[index].push_back(milliseconds);
      if (!is_occasional(index)) total += milliseconds;
    }
  }

  FrameTimes times{.total_milliseconds = median(totals)};
  for (size_t index = 0; index < samples.size(); ++index) {
    if (samples[index].empty()) continue;
    const Pass& pass = index < analysis.size() ? analysis[index] : plan.program.drawings.at(0).pass;
    (is_occasional(index) ? times.occasional : times.passes).push_back({pass.name, median(samples[index])});
  }
  return times;
}

uint64_t Headless::memory_bytes() const {
  const Stage* stage = state_->stage.get();
  return stage && stage->job ? stage->renderer->memory_bytes(*stage->job) : 0;
}

std::vector<PassStatistics> Headless::statistics(const Plan& plan) {
  if (!state_->device.has_statistics()) throw Error("the driver of {} gives no statistics", device_name());
  VkDevice device = state_->gpu.device;
  const auto query = reinterpret_cast<PFN_vkGetPipelineExecutableStatisticsKHR>(
      vkGetDeviceProcAddr(device, "vkGetPipelineExecutableStatisticsKHR"));
  std::vector<PassStatistics> result;
  // No resource is made, because a device that only compiles has no memory.
  const auto add = [&](const Pass& pass, const TargetRoute* route) {
    std::vector<vk::Descriptor> descriptors;
    for (const Binding& binding : pass.bindings) {
      const VkDescriptorType image_type = binding.use == Binding::Use::storage
                                              ? VK_DESCRIPTOR_TYPE_STORAGE_IMAGE
                                              : VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
      const bool is_buffer = plan.program.resources.at(binding.resource).is_buffer();
      descriptors.push_back({binding.slot, is_buffer ? VK_DESCRIPTOR_TYPE_STORAGE_BUFFER : image_type});
    }
    const auto compiled = state_->pipelines.get(pass, descriptors, route);
    const VkPipelineExecutableInfoKHR info{.sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR,
                                           .pipeline = compiled->pipeline.get()};
    uint32_t count = 0;
    vk::check(query(device, &info, &count, nullptr), "vkGetPipelineExecutableStatisticsKHR");
    std::vector<VkPipelineExecutableStatisticKHR> found(
        count, {.sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR});
    vk::check(query(device, &info, &count, found.data()), "vkGetPipelineExecutableStatisticsKHR");
    result.push_back({pass.name});
    for (const auto& statistic : found)
      result.back().values.emplace_back(statistic.name, statistic_value(statistic));
  };
  const TargetRoute route = state_->route_to(format_for_bits(plan.target.bits));
  for (const Pass& pass : plan.program.analysis) add(pass, nullptr);
  for (const Drawing& drawing : plan.program.drawings) add(drawing.pass, &route);
  return result;
}

}  // namespace hdrlift
