#include "layer/hooks/tracking.hpp"

#include <cstring>

#include "core/base/log.hpp"
#include "core/display/desktop_query.hpp"
#include "core/settings/identity.hpp"
#include "layer/hooks/chain.hpp"
#include "layer/hooks/device.hpp"
#include "layer/hooks/extensions.hpp"
#include "layer/tracking/known_extensions.hpp"

namespace hdrlift::layer {
namespace {

bool has_imageless_framebuffers(const VkDeviceCreateInfo& info) {
  const auto* core = find_in_chain<VkPhysicalDeviceVulkan12Features>(
      info.pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES);
  const auto* extension = find_in_chain<VkPhysicalDeviceImagelessFramebufferFeatures>(
      info.pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGELESS_FRAMEBUFFER_FEATURES);
  return (core && core->imagelessFramebuffer) || (extension && extension->imagelessFramebuffer);
}

/// Empty when the game's commands can be followed.
std::string why_not_followed(const Device& device, const VkDeviceCreateInfo& info) {
  if (device.has_several_gpus) return "the game draws with several GPUs.";
  for (const char* name : std::span(info.ppEnabledExtensionNames, info.enabledExtensionCount)) {
    if (tracking::is_known_extension(name)) continue;
    return strf("the game uses {}, which hdrlift does not know, and which may change its images unseen.",
                printable(name));
  }
  return {};
}

}  // namespace

void Tracking::start(Device& device, const VkDeviceCreateInfo& info) {
  const std::shared_ptr<const Configuration> configuration = device.session->configuration();
  const Settings& settings = configuration->loaded.settings;
  if (!settings.enabled || !settings.expand.reads_scene() || device.session->leaves_alone() ||
      !ExtensionNames(info).has(VK_KHR_SWAPCHAIN_EXTENSION_NAME)) {
    device.untracked = "reading was off when the game started. Start the game again to read its scene.";
    return;
  }
  if (!settings.output.simulate && desktop_is_surely_sdr(device.session->detector())) {
    device.untracked =
        "the desktop was in SDR mode when the game started. Start the game again to read its scene.";
    return;
  }

  auto net = std::make_unique<tracking::SafetyNet>(state_folder() / "scene" /
                                                   game_file_names(identify_game()).front());
  device.untracked = net->obstacle() ? net->obstacle() : why_not_followed(device, info);
  if (!device.untracked.empty()) return log::warning("guessing highlights: {}", device.untracked);

  auto tracking = std::make_unique<Tracking>(*device.gpu, !has_imageless_framebuffers(info), std::move(net));
  for (const Hook& hook : command_hooks())
    tracking->next_commands.push_back(device.next_address(device.gpu->device, hook.name));
  for (const Hook& hook : object_hooks())
    tracking->next_objects.push_back(device.next_address(device.gpu->device, hook.name));
  device.tracking = std::move(tracking);
}

PFN_vkVoidFunction Tracking::hook(const char* name) {
  for (const std::span<const Hook> hooks : {command_hooks(), object_hooks()}) {
    for (const Hook& candidate : hooks) {
      if (std::strcmp(candidate.name, name) == 0) return candidate.function;
    }
  }
  return nullptr;
}

}  // namespace hdrlift::layer
