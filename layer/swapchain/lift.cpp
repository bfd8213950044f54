#include "layer/swapchain/lift.hpp"

#include <numeric>

#include "core/base/log.hpp"
#include "core/render/expand/scene/scene.hpp"
#include "core/render/output/output.hpp"
#include "core/settings/describe.hpp"
#include "layer/hooks/device.hpp"

namespace hdrlift::layer {
namespace {

std::vector<VkImage> images_of(const Device& device, VkSwapchainKHR handle) {
  return vk::enumerate<VkImage>("vkGetSwapchainImagesKHR", [&](auto... list) {
    return device.GetSwapchainImagesKHR(device.gpu->device, handle, list...);
  });
}

Canvas canvas_for(const VkSwapchainCreateInfoKHR& asked, const Decision& decision, const Proxies& proxies,
                  const std::vector<VkImage>& real_images) {
  Canvas canvas{.size = decision.source.size,
                .source_format = raw_format(asked.imageFormat),
                .narrow_source_usage = (asked.flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR) != 0,
                .route = decision.route,
                .resting_layout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR};
  for (size_t index = 0; index < proxies.size(); ++index)
    canvas.pairs.push_back({proxies.image(index), real_images[index]});
  return canvas;
}

VkXYColorEXT to_vulkan(Chromaticity color) {
  return {static_cast<float>(color.x), static_cast<float>(color.y)};
}

}  // namespace

Lift::Lift(Device& device, VkSwapchainKHR handle, const VkSwapchainCreateInfoKHR& asked,
           const Decision& decision)
    : device_(device),
      handle_(handle),
      real_images_(images_of(device, handle)),
      real_format_(decision.output.format),
      size_(decision.source.size),
      proxies_(device, asked, real_images_.size()),
      written_(real_images_.size()),
      expands_(decision.source.is_sdr()),
      supply_(expands_ ? device.tracking.get() : nullptr, device.untracked.c_str(), proxies_.images()),
      renderer_(device.pipelines(), canvas_for(asked, decision, proxies_, real_images_)) {
  while (semaphores_.size() < proxies_.size()) {
    semaphores_.push_back(
        vk::make(*device.gpu, VkSemaphoreCreateInfo{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO}));
  }
}

std::optional<SceneStatus> Lift::scene_status() const {
  return expands_ ? std::optional(reader_.status()) : std::nullopt;
}

void Lift::replan(PlanInput input) {
  // Only this thread writes `job_`, so it may read it without the lock.
  std::shared_ptr<const Job> job = renderer_.prepare(make_plan(input), job_.get());
  input_ = std::move(input);
  const std::lock_guard lock(mutex_);
  std::swap(job_, job);
}

void Lift::arm_capture(uint64_t frame, bool with_scene) {
  PlanInput input = input_;
  input.capture = true;
  input.keeps_scene = with_scene;
  std::shared_ptr<const Job> job = renderer_.prepare(make_plan(input), job_.get());
  auto shot = std::make_shared<const Shot>(Shot{std::move(job), std::move(input), frame});
  const std::lock_guard lock(mutex_);
  std::swap(armed_, shot);
}

void Lift::disarm_capture() noexcept {
  std::shared_ptr<const Shot> dropped;
  const std::lock_guard lock(mutex_);
  std::swap(armed_, dropped);
}

bool Lift::has_capture() const noexcept {
  const std::lock_guard lock(mutex_);
  return taken_ != nullptr;
}

std::optional<std::pair<Capture, uint64_t>> Lift::take_capture(bool wait) {
  std::unique_lock lock(mutex_);
  const std::shared_ptr<const vk::Completion> completion = taken_completion_;
  lock.unlock();
  if (!completion || !(wait || completion->done())) return std::nullopt;
  completion->wait();
  lock.lock();
  const std::shared_ptr<const Shot> shot = std::move(taken_);
  taken_completion_.reset();
  lock.unlock();

  Capture capture = read_capture(shot->job->executable->find(kCaptureResource)->data(), shot->input);
  if (const LiveResource* kept = shot->job->executable->find(kKeptSceneResource))
    capture.scene = read_kept_scene(kept->data(), shot->input.source.size);
  capture.settings = settings_to_toml(shot->input.settings);
  return std::pair(std::move(capture), shot->frame);
}

void Lift::begin_frame(uint32_t image, const vk::Queue& queue, uint64_t number, Clock::time_point now,
                       bool notice, std::vector<VkCommandBuffer>& commands) {
  std::unique_lock lock(mutex_);
  const bool shoots = armed_ && !taken_ && number >= armed_->frame;
  shooting_ = shoots ? armed_ : nullptr;
  const std::shared_ptr<const Job> job = shoots ? armed_->job : job_;
  lock.unlock();
  writing_ = image;
  frame_metadata_ = job->plan.metadata;

  FrameRequest request{.pair = image, .extras = notice ? uint32_t{kNotice} : 0};
  if (last_frame_) request.elapsed_seconds = std::chrono::duration<double>(now - *last_frame_).count();
  last_frame_ = now;
  supply_.begin(image, queue);
  if (expands_) reader_.prepare(supply_, *job, renderer_, request);
  const tracking::WindowSupply::Bracket bracket = supply_.commands();
  for (VkCommandBuffer buffer : {bracket.before, renderer_.frame(job, request, queue), bracket.after}) {
    if (buffer) commands.push_back(buffer);
  }
}

void Lift::end_frame(const std::shared_ptr<const vk::Completion>& completion) noexcept {
  renderer_.submitted(completion);
  supply_.end(completion);
  written_[writing_] = true;
  if (!shooting_) return;
  {
    const std::lock_guard lock(mutex_);
    if (armed_ == shooting_) armed_.reset();
    taken_ = std::move(shooting_);
    taken_completion_ = completion;
  }
  device_.session->wake();
}

std::optional<Blanking> Lift::stand_in(uint32_t image, const vk::Commands& commands) const noexcept {
  if (written_[image]) return std::nullopt;
  try {
    if (device_.gpu->families[commands.family()].queueFlags & VK_QUEUE_GRAPHICS_BIT)
      return Blanking(commands, real_images_[image], real_format_, size_);
  } catch (const std::exception& failure) {
    log::debug("cannot show black: {}", failure.what());
  }
  commands.transition(real_images_[image], VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
                      vk::kAnything, vk::kAnything);
  return std::nullopt;
}

VkResult Lift::answer(VkResult result) noexcept {
  renewal_.want(proxies_.must_be_remade(device_));
  return renewal_.answer(result);
}

void Lift::send_metadata() noexcept {
  std::unique_lock lock(mutex_);
  const HdrMetadata metadata = frame_metadata_.value_or(job_->plan.metadata);
  const bool is_hdr = job_->plan.target.encoding != Encoding::sdr;
  lock.unlock();
  // Setting it can block on the compositor.
  if (!is_hdr || !device_.SetHdrMetadataEXT || sent_metadata_ == metadata) return;
  const VkHdrMetadataEXT sent{.sType = VK_STRUCTURE_TYPE_HDR_METADATA_EXT,
                              .displayPrimaryRed = to_vulkan(metadata.primaries.red),
                              .displayPrimaryGreen = to_vulkan(metadata.primaries.green),
                              .displayPrimaryBlue = to_vulkan(metadata.primaries.blue),
                              .whitePoint = to_vulkan(metadata.primaries.white),
                              .maxLuminance = static_cast<float>(metadata.max_nits),
                              .minLuminance = static_cast<float>(metadata.min_nits),
                              .maxContentLightLevel = static_cast<float>(metadata.max_cll_nits),
                              .maxFrameAverageLightLevel = static_cast<float>(metadata.max_fall_nits)};
  device_.SetHdrMetadataEXT(device_.gpu->device, 1, &handle_, &sent);
  sent_metadata_ = metadata;
}

std::optional<double> Lift::gpu_milliseconds() {
  const std::span<const double> passes = renderer_.pass_times();
  return passes.empty() ? std::nullopt : std::optional(std::accumulate(passes.begin(), passes.end(), 0.0));
}

}  // namespace hdrlift::layer
