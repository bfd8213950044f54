#pragma once

#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

namespace hdrlift::layer {

inline bool lists(std::span<const VkExtensionProperties> extensions, std::string_view name) {
  return std::any_of(extensions.begin(), extensions.end(),
                     [&](const VkExtensionProperties& extension) { return extension.extensionName == name; });
}

/// A copy of the extension names in a create info, to add to and take from.
class ExtensionNames {
 public:
  template <typename CreateInfo>
  explicit ExtensionNames(const CreateInfo& info)
      : names_(info.ppEnabledExtensionNames, info.ppEnabledExtensionNames + info.enabledExtensionCount) {}

  bool has(std::string_view name) const {
    return std::find(names_.begin(), names_.end(), name) != names_.end();
  }
  void add(const char* name) {
    if (!has(name)) names_.push_back(name);
  }
  void remove(std::string_view name) { std::erase(names_, name); }

  /// `info` with these names, which must outlive it.
  template <typename CreateInfo>
  CreateInfo applied_to(CreateInfo info) const {
    info.enabledExtensionCount = static_cast<uint32_t>(names_.size());
    info.ppEnabledExtensionNames = names_.data();
    return info;
  }

 private:
  std::vector<const char*> names_;
};

/// Answers one half of a two-call enumeration of `available` items. `store` writes the item at an index.
template <typename Store>
VkResult answer_enumeration(size_t available, uint32_t* count, bool has_array, Store store) {
  const auto total = static_cast<uint32_t>(available);
  *count = has_array ? std::min(*count, total) : total;
  for (uint32_t index = 0; has_array && index < *count; ++index) store(index);
  return *count < total ? VK_INCOMPLETE : VK_SUCCESS;
}

}  // namespace hdrlift::layer
