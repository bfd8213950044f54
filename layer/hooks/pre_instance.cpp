// The one call that reaches the layer before the loader has put the layers in order. Nearly every game makes
// it, to learn which kinds of window it can have, so HDRLIFT=1 alone is enough to come above gamescope's
// layer.
#include <unistd.h>
#include <vulkan/vk_layer.h>

#include <atomic>
#include <cstring>
#include <memory>
#include <mutex>

#include "core/base/log.hpp"
#include "core/control/layer_order.hpp"
#include "core/settings/identity.hpp"

namespace hdrlift::layer {
namespace {

/// setenv may free the list that another of the game's threads is reading. This leaves the old list alone,
/// and puts a complete new one in its place.
void set_variables(const std::map<std::string, std::string>& variables) {
  // Never freed, as the environment is not.
  static auto* const kept = new std::vector<std::unique_ptr<std::vector<char*>>>;
  std::vector<char*>& list = *kept->emplace_back(std::make_unique<std::vector<char*>>());
  for (char** entry = environ; *entry; ++entry) {
    if (!variables.contains(std::string(*entry, std::strcspn(*entry, "=")))) list.push_back(*entry);
  }
  for (const auto& [name, value] : variables) {
    list.push_back(strdup(strf("{}={}", name, value).c_str()));
    if (!list.back()) throw std::bad_alloc();
  }
  list.push_back(nullptr);
  std::atomic_ref(environ).store(list.data());
}

void come_above_gamescope() noexcept {
  try {
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    const auto variables = variables_that_put_gamescope_last();
    if (variables.empty() || is_left_alone(identify_game())) return;
    set_variables(variables);
    log::debug("gamescope's layer will be loaded after the others");
  } catch (const std::exception& failure) {
    log::debug("the order of the layers is left as it is: {}", failure.what());
  }
}

}  // namespace
}  // namespace hdrlift::layer

extern "C" __attribute__((visibility("default"))) VKAPI_ATTR VkResult VKAPI_CALL
hdrliftEnumerateInstanceExtensionProperties(const VkEnumerateInstanceExtensionPropertiesChain* chain,
                                            const char* layer, uint32_t* count,
                                            VkExtensionProperties* extensions) {
  hdrlift::layer::come_above_gamescope();
  return chain->CallDown(layer, count, extensions);
}
