#include "tools/gpu/findings.hpp"

#include "core/gpu/gpu.hpp"

namespace hdrlift {

Findings::Findings() {
  static constexpr auto kSynchronization = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
  messenger_info_ = {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                     .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                                        VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                     .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
                     .pfnUserCallback =
                         [](VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                            const VkDebugUtilsMessengerCallbackDataEXT* data, void* self) {
                           auto& findings = *static_cast<Findings*>(self);
                           const std::lock_guard lock(findings.mutex_);
                           findings.text_.append(data->pMessage).append("\n");
                           return VK_FALSE;
                         },
                     .pUserData = this};
  features_ = {.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
               .pNext = &messenger_info_,
               .enabledValidationFeatureCount = 1,
               .pEnabledValidationFeatures = &kSynchronization};
}

void Findings::listen(VkInstance instance) {
  const auto create = reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(
      vkGetInstanceProcAddr(instance, "vkCreateDebugUtilsMessengerEXT"));
  vk::check(create(instance, &messenger_info_, nullptr, &messenger_), "vkCreateDebugUtilsMessengerEXT");
}

void Findings::stop(VkInstance instance) {
  if (!messenger_) return;
  reinterpret_cast<PFN_vkDestroyDebugUtilsMessengerEXT>(vkGetInstanceProcAddr(
      instance, "vkDestroyDebugUtilsMessengerEXT"))(instance, std::exchange(messenger_, {}), nullptr);
}

std::string Findings::take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(text_, {});
}

}  // namespace hdrlift
