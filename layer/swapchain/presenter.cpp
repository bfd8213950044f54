#include "layer/swapchain/presenter.hpp"

#include "core/base/log.hpp"
#include "layer/hooks/chain.hpp"
#include "layer/hooks/device.hpp"
#include "layer/swapchain/swapchain.hpp"

namespace hdrlift::layer {
namespace {

/// A present returns the gravest of its swapchains' results.
VkResult graver(VkResult first, VkResult second) {
  const auto rank = [](VkResult result) {
    if (result == VK_SUCCESS) return 0;
    if (result == VK_SUBOPTIMAL_KHR) return 1;
    if (result == VK_ERROR_OUT_OF_DATE_KHR) return 2;
    return result == VK_ERROR_DEVICE_LOST ? 4 : 3;
  };
  return rank(second) > rank(first) ? second : first;
}

Lift* lift_of(const Swapchain* swapchain) {
  return swapchain ? swapchain->lift() : nullptr;
}

}  // namespace

Presenter::Presenter(Device& device, VkQueue queue, uint32_t family)
    : device_(device), queue_(*device.gpu, queue, family) {}

void Presenter::gather(const VkPresentInfoKHR& info) {
  swapchains_.resize(info.swapchainCount);
  numbers_.resize(info.swapchainCount);
  results_.assign(info.swapchainCount, VK_RESULT_MAX_ENUM);
  commands_.reserve(info.swapchainCount * Lift::kMostCommands);
  stages_.assign(std::max(info.waitSemaphoreCount, 1U), VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
  for (uint32_t index = 0; index < info.swapchainCount; ++index) {
    // The game may not destroy a swapchain while it presents to it, so a plain pointer will do.
    swapchains_[index] = device_.swapchains.find(info.pSwapchains[index]).get();
    if (swapchains_[index]) numbers_[index] = swapchains_[index]->before_present();
  }
}

VkResult Presenter::present(const VkPresentInfoKHR& info) {
  const Clock::time_point start = Clock::now();
  in_driver_ = {};
  gather(info);
  VkSemaphore signal{};
  for (uint32_t index = 0; index < info.swapchainCount && !signal; ++index) {
    if (const Lift* lift = lift_of(swapchains_[index])) signal = lift->semaphore(info.pImageIndices[index]);
  }

  VkPresentInfoKHR real = info;
  real.pResults = results_.data();
  // The passes may change pixels outside the regions that the game changed.
  const ChainWithout chain(signal ? info.pNext : nullptr, VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR);
  VkResult failure = VK_SUCCESS;
  if (signal) {
    real.pNext = chain.get();
    if (process(info, signal, failure)) {
      real.waitSemaphoreCount = 1;
      real.pWaitSemaphores = &signal;
    }
  }
  const Clock::duration own_time = Clock::now() - start - in_driver_;

  VkResult overall = device_.QueuePresentKHR(queue_.get(), &real);
  const bool did_nothing = overall == VK_ERROR_OUT_OF_HOST_MEMORY || overall == VK_ERROR_OUT_OF_DEVICE_MEMORY;
  if (did_nothing && real.pWaitSemaphores == &signal && !undo_waits(info, signal))
    overall = VK_ERROR_DEVICE_LOST;

  const VkResult returned = overall;
  for (uint32_t index = 0; index < info.swapchainCount; ++index) {
    // Not every layer beneath writes the results.
    VkResult result = results_[index] == VK_RESULT_MAX_ENUM ? returned : results_[index];
    if (Lift* lift = lift_of(swapchains_[index])) result = lift->answer(graver(result, failure));
    if (swapchains_[index]) result = swapchains_[index]->after_present(result, own_time);
    if (info.pResults) info.pResults[index] = result;
    overall = graver(overall, result);
  }
  return device_.tracking ? device_.tracking->noted(overall) : overall;
}

std::shared_ptr<const vk::Completion> Presenter::submit(const VkPresentInfoKHR& info, VkSemaphore signal) {
  const Clock::time_point start = Clock::now();
  auto completion = queue_.submit({.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                   .waitSemaphoreCount = info.waitSemaphoreCount,
                                   .pWaitSemaphores = info.pWaitSemaphores,
                                   .pWaitDstStageMask = stages_.data(),
                                   .commandBufferCount = static_cast<uint32_t>(commands_.size()),
                                   .pCommandBuffers = commands_.data(),
                                   .signalSemaphoreCount = 1,
                                   .pSignalSemaphores = &signal});
  in_driver_ += Clock::now() - start;
  return completion;
}

VkResult Presenter::give_up(const char* reason, const char* detail) noexcept {
  if (!device_.given_up.exchange(reason)) log::warning("going back to SDR: {} {}", reason, detail);
  // The game makes a new swapchain, which the layer then leaves alone.
  return VK_ERROR_OUT_OF_DATE_KHR;
}

bool Presenter::process(const VkPresentInfoKHR& info, VkSemaphore signal, VkResult& failure) noexcept {
  if (!(queue_.flags() & VK_QUEUE_COMPUTE_BIT)) {
    failure = give_up("the game presents from a queue that cannot run compute work.", "");
    return hand_over_unchanged(info, signal);
  }
  // A second attempt shows the game's own frame after a passing lack of memory.
  for (int attempt = 0; attempt < 2; ++attempt) {
    try {
      run_passes(info, signal);
      return true;
    } catch (const std::exception& error) {
      for (const Swapchain* swapchain : swapchains_) {
        if (Lift* lift = lift_of(swapchain)) lift->drop_frame();
      }
      const auto* refusal = dynamic_cast<const vk::Failure*>(&error);
      if (refusal && refusal->result() == VK_ERROR_DEVICE_LOST) {
        failure = VK_ERROR_DEVICE_LOST;
        break;
      }
      if (attempt == 0 && device_.tracking && !device_.tracking->obstacle()) {
        log::info("{}", error.what());
        device_.tracking->stop("a frame failed while its scene was read. Start the game again to read it.");
      } else {
        failure =
            give_up("a frame could not be processed. Start the game again to get HDR back.", error.what());
      }
    }
  }
  return hand_over_unchanged(info, signal);
}

void Presenter::run_passes(const VkPresentInfoKHR& info, VkSemaphore signal) {
  const Clock::time_point now = Clock::now();
  const bool notice = device_.session->notice_shows(now);
  commands_.clear();
  for (uint32_t index = 0; index < info.swapchainCount; ++index) {
    Lift* lift = lift_of(swapchains_[index]);
    if (lift) lift->begin_frame(info.pImageIndices[index], queue_, numbers_[index], now, notice, commands_);
  }
  const std::shared_ptr<const vk::Completion> completion = submit(info, signal);
  for (const Swapchain* swapchain : swapchains_) {
    if (!lift_of(swapchain)) continue;
    swapchain->lift()->end_frame(completion);
    swapchain->lift()->send_metadata();
  }
}

bool Presenter::hand_over_unchanged(const VkPresentInfoKHR& info, VkSemaphore signal) noexcept {
  if (!(queue_.flags() & (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT)))
    return false;
  try {
    vk::Commands commands(*device_.gpu, queue_.family());
    commands.begin();
    std::vector<std::optional<Blanking>> blankings(info.swapchainCount);
    for (uint32_t index = 0; index < info.swapchainCount; ++index) {
      if (const Lift* lift = lift_of(swapchains_[index]))
        blankings[index] = lift->stand_in(info.pImageIndices[index], commands);
    }
    commands.end();
    commands_.assign(1, commands.get());
    submit(info, signal)->wait();
    return true;
  } catch (const std::exception&) {
    return false;
  }
}

bool Presenter::undo_waits(const VkPresentInfoKHR& info, VkSemaphore signal) noexcept {
  const VkSubmitInfo undo{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                          .waitSemaphoreCount = 1,
                          .pWaitSemaphores = &signal,
                          .pWaitDstStageMask = stages_.data(),
                          .signalSemaphoreCount = info.waitSemaphoreCount,
                          .pSignalSemaphores = info.pWaitSemaphores};
  try {
    queue_.submit(undo)->wait();
    return true;
  } catch (const std::exception&) {
    return false;
  }
}

}  // namespace hdrlift::layer
