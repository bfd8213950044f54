#include "core/render/renderer.hpp"

#include <algorithm>
#include <numeric>

namespace hdrlift {
namespace {

/// A turn's buffer holds the three uniform blocks at this stride, then the timestamps, and then the meter.
constexpr size_t kStride = Uniforms::kMaxBytes;
constexpr size_t kTimesOffset = 3 * kStride;
constexpr size_t kTurnsPerPair = 2;
constexpr size_t kMeterOffset = kTimesOffset + kMaxTimestamps * sizeof(uint64_t);
constexpr size_t kNumbersOffset = glsl::Scene::kOffset;
constexpr double kMeterSeconds = 0.25;

Reached read_meter(const std::byte* data, Extent size) {
  glsl::Meter meter;
  std::memcpy(&meter, data, sizeof meter);
  return {static_cast<double>(std::ranges::max(meter.peaks)),
          std::accumulate(meter.sums.begin(), meter.sums.end(), 0.0) / static_cast<double>(size.pixels())};
}

}  // namespace

struct Renderer::Turn {
  vk::BoundBuffer buffer;
  vk::DescriptorSet set;
  /// What stands in `set` for a guest that is null, and the serials and layouts of those that are not.
  VkDescriptorImageInfo no_guest{};
  std::array<std::pair<uint64_t, VkImageLayout>, kMostGuests> guests{};
  size_t numbers_written = kStride - kNumbersOffset;
  vk::QueryPool queries;
  std::optional<vk::Commands> commands;
  /// Whose uniforms `buffer` holds. It also keeps alive all that the commands name.
  std::shared_ptr<const Job> job;
  /// The commands can be submitted again, for the same executable and the same `extras`.
  bool reusable = false;
  uint32_t extras = 0;
  bool timed = false;
  bool metered = false;
  uint32_t counter = 0;
  /// Null when the turn is free.
  std::shared_ptr<const vk::Completion> running;
};

Renderer::Renderer(Pipelines& pipelines, Canvas canvas) : pipelines_(pipelines), canvas_(std::move(canvas)) {
  const vk::Gpu& gpu = pipelines.gpu();
  const TargetRoute& route = canvas_.route;
  const auto target_view = [&](VkImage image) {
    return views_.emplace_back(vk::make_view(gpu, image, route.stored_format, VK_IMAGE_VIEW_TYPE_2D_ARRAY))
        .get();
  };
  VkImageView band_view{};
  if (route.copied) {
    band_ = {gpu, vk::image_info(route.stored_format,
                                 {canvas_.size.width, std::min(canvas_.size.height, kBandRows)},
                                 VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT)};
    band_view = target_view(band_.image.get());
  }

  const VkImageViewUsageCreateInfo sampled{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO,
                                           .usage = VK_IMAGE_USAGE_SAMPLED_BIT};
  meter_ = {gpu, sizeof(glsl::Meter),
            VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_SRC_BIT |
                VK_BUFFER_USAGE_TRANSFER_DST_BIT,
            vk::Traffic::device_only};
  auto descriptors = common_descriptors();
  descriptors[kMeterBuffer].buffer = {meter_.buffer.get(), 0, VK_WHOLE_SIZE};
  for (const Canvas::Pair& pair : canvas_.pairs) {
    views_.push_back(vk::make_view(gpu, pair.source, canvas_.source_format, VK_IMAGE_VIEW_TYPE_2D,
                                   canvas_.narrow_source_usage ? &sampled : nullptr));
    descriptors[kSourceImage].image = {pipelines.sampler_for(canvas_.source_format), views_.back().get(),
                                       VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    descriptors[kTargetImage].image = {
        {}, route.copied ? band_view : target_view(pair.target), VK_IMAGE_LAYOUT_GENERAL};
    for (size_t guest = 0; guest < kMostGuests; ++guest)
      descriptors[kFirstGuest + guest].image = descriptors[kSourceImage].image;
    for (size_t count = 0; count < kTurnsPerPair; ++count) {
      Turn& turn = turns_.emplace_back();
      turn.buffer = {gpu, kMeterOffset + sizeof(glsl::Meter),
                     VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT,
                     vk::Traffic::upload};
      for (const uint32_t block : {kFrameBlock, kOutputBlock, kStageBlock}) {
        descriptors[block].buffer = {turn.buffer.buffer.get(), block * kStride, kStride};
      }
      turn.set = {gpu, pipelines.common_layout(), descriptors};
      turn.no_guest = descriptors[kSourceImage].image;
      // Timing one image's frames is enough for a mean, and spares the others the queries.
      if (turns_.size() > kTurnsPerPair) continue;
      turn.queries = vk::make(gpu, VkQueryPoolCreateInfo{.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                                         .queryType = VK_QUERY_TYPE_TIMESTAMP,
                                                         .queryCount = kMaxTimestamps});
    }
  }
  pass_times_.reserve(kMaxTimestamps);
}

Renderer::~Renderer() {
  for (const Turn& turn : turns_) {
    if (turn.running) turn.running->wait();
  }
}

std::shared_ptr<const Job> Renderer::prepare(Plan plan, const Job* previous) const {
  for (const Bytes* block : {&plan.uniforms.output, &plan.uniforms.stage}) {
    if (block->size() > kStride) throw Error("a uniform block of {} bytes is too large", block->size());
  }
  std::shared_ptr<const Executable> executable = previous ? previous->executable : nullptr;
  if (!executable || executable->program != plan.program) {
    executable = std::make_shared<Executable>(pipelines_, plan.program, canvas_.route, executable.get());
  }
  return std::make_shared<Job>(Job{std::move(plan), std::move(executable)});
}

void Renderer::finish(Turn& turn) {
  turn.running.reset();
  // Turns are not found finished in order.
  if (turn.metered && static_cast<int32_t>(turn.counter - reached_at_) > 0) {
    reached_ = read_meter(turn.buffer.data + kMeterOffset, canvas_.size);
    reached_at_ = turn.counter;
  }
  if (!turn.timed) return;
  const vk::Gpu& gpu = pipelines_.gpu();
  const uint64_t mask = UINT64_MAX >> (64 - gpu.families[turn.commands->family()].timestampValidBits);
  size_t stamp = 0;
  const auto next_time = [&] {
    if (++stamp >= kMaxTimestamps) return 0.0;
    std::array<uint64_t, 2> ticks{};
    std::memcpy(ticks.data(), turn.buffer.data + kTimesOffset + (stamp - 1) * sizeof(uint64_t), sizeof ticks);
    const auto elapsed = static_cast<double>((ticks[1] - ticks[0]) & mask);
    return elapsed * gpu.properties.limits.timestampPeriod / 1e6;
  };
  pass_times_.clear();
  for (const Pass& pass : turn.job->executable->program.analysis)
    pass_times_.push_back(pass.when.holds(turn.extras) ? next_time() : 0);
  pass_times_.push_back(next_time());
}

Renderer::Turn& Renderer::free_turn(uint32_t pair) {
  Turn& first = turns_.at(pair * kTurnsPerPair);
  Turn& second = turns_[pair * kTurnsPerPair + 1];
  Turn& older = counter_ - first.counter >= counter_ - second.counter ? first : second;
  if (older.running) {
    // Its image has been presented and acquired again since, so in practice the frame ended long ago.
    if (!older.running->done()) older.running->wait();
    finish(older);
  }
  return older;
}

void Renderer::seat_guests(Turn& turn, std::span<const GuestImage> guests) const {
  const vk::Gpu& gpu = pipelines_.gpu();
  for (uint32_t index = 0; index < kMostGuests; ++index) {
    const GuestImage guest = index < guests.size() ? guests[index] : GuestImage{};
    if (turn.guests[index] == std::pair(guest.serial, guest.layout)) continue;
    const VkDescriptorImageInfo image =
        guest.view ? VkDescriptorImageInfo{pipelines_.sampler_for(guest.format), guest.view, guest.layout}
                   : turn.no_guest;
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .dstSet = turn.set.get(),
                                     .dstBinding = kFirstGuest + index,
                                     .descriptorCount = 1,
                                     .descriptorType = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                                     .pImageInfo = &image};
    gpu.UpdateDescriptorSets(gpu.device, 1, &write, 0, nullptr);
    turn.guests[index] = {guest.serial, guest.layout};
    // Commands that bound the set are no longer valid.
    turn.reusable = false;
  }
}

VkCommandBuffer Renderer::frame(const std::shared_ptr<const Job>& job, const FrameRequest& request,
                                const vk::Queue& queue) {
  const vk::Gpu& gpu = pipelines_.gpu();
  const Executable& executable = *job->executable;
  // Frames share their analysis, and nothing orders one queue after another.
  if (queue.get() != latest_queue_ && latest_ && latest_->running) latest_->running->wait();
  latest_queue_ = queue.get();

  // An image that the game seldom gets must not keep an old job's memory for ever.
  for (Turn& other : turns_) {
    if (!other.job || other.job->executable == job->executable) continue;
    if (other.running && !other.running->done()) continue;
    if (other.running) finish(other);
    other.job.reset();
  }

  Turn& turn = free_turn(request.pair);
  seat_guests(turn, request.guests);
  bool fresh = false;
  bool no_history = !request.elapsed_seconds;
  if (filled_ != job->executable || filled_by_ != queue.family()) {
    for (const auto& resource : executable.resources) {
      if (resource->filled_by == queue.family()) continue;
      fresh = true;
      no_history |= !resource->description().contents && !resource->description().readable;
    }
  }

  if (fresh || !turn.reusable || !turn.job || turn.job->executable != job->executable ||
      turn.extras != request.extras || turn.commands->family() != queue.family()) {
    turn.reusable = false;
    if (!turn.commands || turn.commands->family() != queue.family())
      turn.commands.emplace(gpu, queue.family());
    turn.timed = turn.queries.get() && gpu.families[queue.family()].timestampValidBits > 0;
    record_frame(*turn.commands, {.executable = executable,
                                  .common_set = turn.set.get(),
                                  .source = canvas_.pairs[request.pair].source,
                                  .target = canvas_.pairs[request.pair].target,
                                  .band = band_.image.get(),
                                  .size = canvas_.size,
                                  .resting_layout = canvas_.resting_layout,
                                  .extras = request.extras,
                                  .queries = turn.timed ? turn.queries.get() : VkQueryPool{},
                                  .times_offset = kTimesOffset,
                                  .meter = meter_.buffer.get(),
                                  .meter_offset = kMeterOffset,
                                  .results = turn.buffer.buffer.get()});
    turn.reusable = !fresh;
    turn.extras = request.extras;
  }

  if (turn.job != job) {
    const Uniforms& uniforms = job->plan.uniforms;
    std::copy(uniforms.output.begin(), uniforms.output.end(), turn.buffer.data + kOutputBlock * kStride);
    std::copy(uniforms.stage.begin(), uniforms.stage.end(), turn.buffer.data + kStageBlock * kStride);
    turn.job = job;
  }
  until_metering_ -= request.elapsed_seconds.value_or(kMeterSeconds);
  turn.metered = until_metering_ <= 0;
  if (turn.metered) until_metering_ = kMeterSeconds;
  const glsl::Frame block{
      .size = {static_cast<int32_t>(canvas_.size.width), static_cast<int32_t>(canvas_.size.height)},
      .elapsed_seconds = static_cast<float>(request.elapsed_seconds.value_or(0)),
      .counter = counter_,
      .no_history = no_history,
      .is_metered = turn.metered,
      .peak_nits = static_cast<float>(reached_.value_or(Reached()).peak_nits),
      .mean_nits = static_cast<float>(reached_.value_or(Reached()).mean_nits)};
  std::memcpy(turn.buffer.data, &block, sizeof block);
  std::byte* numbers = turn.buffer.data + kNumbersOffset;
  std::ranges::copy(request.numbers, numbers);
  const size_t count = request.numbers.size();
  if (turn.numbers_written > count) std::memset(numbers + count, 0, turn.numbers_written - count);
  turn.numbers_written = count;
  pending_ = &turn;
  return turn.commands->get();
}

void Renderer::submitted(std::shared_ptr<const vk::Completion> completion) noexcept {
  latest_ = std::exchange(pending_, nullptr);
  latest_->running = std::move(completion);
  latest_->counter = ++counter_;
  if (filled_ == latest_->job->executable && filled_by_ == latest_->commands->family()) return;
  filled_ = latest_->job->executable;
  filled_by_ = latest_->commands->family();
  for (const auto& resource : filled_->resources) resource->filled_by = filled_by_;
}

std::shared_ptr<const vk::Completion> Renderer::latest_completion() const {
  return latest_ ? latest_->running : nullptr;
}

void Renderer::finish_latest() {
  if (latest_ && latest_->running && latest_->running->done()) finish(*latest_);
}

std::span<const double> Renderer::pass_times() {
  if (latest_ && latest_->timed) finish_latest();
  return pass_times_;
}

std::optional<Reached> Renderer::reached() {
  if (latest_ && latest_->metered) finish_latest();
  return reached_;
}

uint64_t Renderer::memory_bytes(const Job& job) const {
  uint64_t bytes = band_.bytes + meter_.bytes;
  for (const Turn& turn : turns_) bytes += turn.buffer.bytes;
  for (const auto& resource : job.executable->resources) bytes += resource->bytes();
  return bytes;
}

}  // namespace hdrlift
