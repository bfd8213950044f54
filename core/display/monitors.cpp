#include "core/display/monitors.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

namespace hdrlift {
namespace {

bool file_says(const Path& file, std::string_view word) {
  return trim(read_file(file, 4096).value_or("")) == word;
}

std::string kernel_name(std::string_view connector) {
  std::string name = lower(connector);
  if (name.starts_with("hdmi-") && !name.starts_with("hdmi-a-") && !name.starts_with("hdmi-b-"))
    name.insert(5, "a-");
  return name;
}

/// Keeps the monitors that pass, unless none does.
template <typename Test>
void prefer(std::vector<Monitor>& monitors, Test test) {
  if (std::ranges::any_of(monitors, test))
    std::erase_if(monitors, [&](const Monitor& monitor) { return !test(monitor); });
}

/// Each connector's name, with its folder.
std::vector<std::pair<std::string, Path>> connectors(const Path& drm_folder) {
  std::vector<std::pair<std::string, Path>> found;
  std::error_code problem;
  for (std::filesystem::directory_iterator entry(drm_folder, problem), end; !problem && entry != end;
       entry.increment(problem)) {
    const std::string name = entry->path().filename();
    const size_t dash = name.find('-');
    if (name.starts_with("card") && dash != std::string::npos)
      found.emplace_back(name.substr(dash + 1), entry->path());
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace

std::vector<Monitor> attached_monitors(const Path& drm_folder, std::vector<std::string>& problems) {
  std::vector<Monitor> monitors;
  for (const auto& [connector, folder] : connectors(drm_folder)) {
    try {
      if (file_says(folder / "status", "disconnected")) continue;
      if (auto edid = read_edid(folder / "edid"))
        monitors.push_back({monitor_id(*edid), connector, folder / "edid", std::move(*edid)});
    } catch (const Error& error) {
      problems.emplace_back(error.what());
    }
  }
  // NVIDIA's driver can call every connector disabled, and then the word says nothing.
  prefer(monitors, [](const Monitor& monitor) {
    return !file_says(monitor.edid_file.parent_path() / "enabled", "disabled");
  });
  return monitors;
}

bool same_connector(std::string_view one, std::string_view other) {
  return kernel_name(one) == kernel_name(other);
}

bool is_kernel_connector(const Path& drm_folder, std::string_view connector) {
  return std::ranges::any_of(connectors(drm_folder),
                             [&](const auto& one) { return same_connector(one.first, connector); });
}

std::vector<Monitor> possible_monitors(std::vector<Monitor> monitors,
                                       const std::optional<CompositorReport>& report) {
  if (report && !report->hdr) return monitors;
  prefer(monitors, [](const Monitor& monitor) { return monitor.edid.pq; });
  if (report && report->peak_nits) {
    prefer(monitors, [&](const Monitor& monitor) {
      return std::abs(monitor.edid.levels.peak_nits.value_or(0) - *report->peak_nits) <= 1;
    });
  }
  return monitors;
}

std::string monitor_id(const Edid& edid) {
  std::string maker = edid.manufacturer;
  std::ranges::replace_if(
      maker, [](char c) { return c < 'A' || c > 'Z'; }, '_');
  // FNV-1a. Makers put the serial in either field, and a constant in the other.
  uint32_t serial = 2166136261U;
  for (const char c : strf("{} {}", edid.serial_number, edid.serial_text.value_or("")))
    serial = (serial ^ static_cast<uint8_t>(c)) * 16777619U;
  std::string id = strf("{}-{}-{:08x}", maker, edid.product_code, serial);
  if (edid.levels.peak_nits) id += strf("-{:.0f}nits", *edid.levels.peak_nits);
  return id;
}

std::string monitor_name(const Edid& edid) {
  return edid.name.value_or(strf("{} {}", edid.manufacturer, edid.product_code));
}

}  // namespace hdrlift
