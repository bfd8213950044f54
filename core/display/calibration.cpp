#include "core/display/calibration.hpp"

#include "core/base/error.hpp"
#include "core/display/stored_file.hpp"

namespace hdrlift {

Levels read_calibration(const Path& file) {
  constexpr std::string_view kWayOut = "Correct it, or run `hdrlift calibrate` again";
  DisplaySettings levels;
  for (const StoredTable& table : parse_stored_file(file, read_stored_file(file).value_or(""))) {
    if (table.name != "display")
      throw Error("{}: the levels belong under [display]. {}", table.place, kWayOut);
    for (const TomlItem& item : table.values) {
      try {
        if (item.name == "category") throw Error("a category belongs in the settings or in displays.toml");
        if (!read_level(item, levels)) reject_key(item, {});
      } catch (const Error& error) {
        throw Error("{}:{}: {} ({})", file.string(), item.line, error.what(), kWayOut);
      }
    }
  }
  return {levels.peak_nits, levels.full_frame_nits, levels.black_nits};
}

void write_calibration(const Path& file, std::string_view monitor_name, const Levels& levels) {
  if (levels.peak_nits && levels.full_frame_nits > levels.peak_nits) {
    throw Error("the full-frame level, {:g} nits, cannot be above the peak, {:g} nits",
                *levels.full_frame_nits, *levels.peak_nits);
  }
  std::string text =
      strf("# {}, from `hdrlift calibrate`. In nits on the screen.\nversion = 1\n\n[display]\n",
           printable(monitor_name));
  DisplaySettings checked;
  const auto add = [&](const char* name, const std::optional<double>& nits) {
    if (!nits) return;
    const TomlItem item{.name = name, .text = strf("{:.6g}", *nits)};
    read_level(item, checked);
    text += strf("{} = {}\n", item.name, item.text);
  };
  add("peak_nits", levels.peak_nits);
  add("full_frame_nits", levels.full_frame_nits);
  add("black_nits", levels.black_nits);
  write_file(file, text);
}

}  // namespace hdrlift
