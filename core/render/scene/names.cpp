#include "core/render/scene/names.hpp"

#include "core/base/text.hpp"

namespace hdrlift {
namespace {

const char* short_name(VkFormat format) {
  switch (format) {
    case VK_FORMAT_R16G16B16A16_SFLOAT: return "rgba16f";
    case VK_FORMAT_R32G32B32A32_SFLOAT: return "rgba32f";
    case VK_FORMAT_B10G11R11_UFLOAT_PACK32: return "rg11b10f";
    case VK_FORMAT_E5B9G9R9_UFLOAT_PACK32: return "rgb9e5";
    default: return "float";
  }
}

}  // namespace

std::string name_of(const SceneRole& role) {
  return strf("{}-{}x{}-{}", short_name(role.format), role.size.width, role.size.height, role.place);
}

bool is_named(const SceneRole& role, std::string_view names) {
  if (names.empty()) return false;
  const std::vector<std::string> own = split(name_of(role), '-');
  return std::ranges::any_of(split(lower(names), ','), [&](const std::string& name) {
    return !trim(name).empty() && std::ranges::all_of(split(trim(name), '-'), [&](const std::string& part) {
      return std::ranges::count(own, part) > 0;
    });
  });
}

}  // namespace hdrlift
