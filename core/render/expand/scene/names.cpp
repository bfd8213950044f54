#include "core/render/expand/scene/names.hpp"

#include "core/base/text.hpp"
#include "core/gpu/scene_formats.hpp"

namespace hdrlift {

std::string name_of(const SceneRole& role) {
  const SceneFormat* format = find_scene_format(role.format);
  return strf("{}-{}x{}-{}", format ? format->name : "other", role.size.width, role.size.height, role.place);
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
