#include "tools/cli/display_choice.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>

#include "core/base/error.hpp"
#include "core/settings/suggest.hpp"

namespace hdrlift {
namespace {

/// Unlike `read_file`, this reads pipes too: `xrandr --verbose | hdrlift display --edid -`.
std::string read_input(const std::string& file) {
  const FileDescriptor input(file == "-" ? dup(STDIN_FILENO) : open(file.c_str(), O_RDONLY | O_CLOEXEC));
  std::string content(kEdidFileLimitBytes + 1, '\0');
  size_t size = 0;
  ssize_t count = -1;
  while (input && (count = TEMP_FAILURE_RETRY(read(input.get(), &content[size], content.size() - size))) > 0)
    size += count;
  if (count < 0) throw Error("cannot read it: {}", system_message(errno));
  if (size == 0) throw Error("it is empty, as a connector's EDID is when nothing is plugged in");
  if (size > kEdidFileLimitBytes) throw Error("too large to be an EDID or a hex dump of one");
  content.resize(size);
  return content;
}

Monitor monitor_from(const std::string& file) {
  try {
    const Edid edid = parse_edid(read_input(file));
    return {.id = monitor_id(edid), .edid_file = file, .edid = edid};
  } catch (const Error& error) {
    throw Error("{}: {}", file == "-" ? "the standard input" : printable(file), error.what());
  }
}

}  // namespace

Option edid_option() {
  return {"--edid",
          "Uses this EDID, not the attached display: raw bytes or a hex dump, or - for standard input.",
          "FILE"};
}

Option monitor_option() {
  return {"--monitor", "Chooses the monitor on this connector, such as DP-1.", "CONNECTOR"};
}

std::vector<DesktopDisplay> chosen_displays(const Arguments& arguments, const DisplaySettings& settings) {
  const auto wanted = arguments.value("--monitor");
  if (const auto file = arguments.value("--edid")) {
    if (wanted) throw Error("--edid and --monitor each name a display; give one of them");
    return {{.detected = DisplayDetector().detect_monitor(settings, monitor_from(*file))}};
  }

  std::vector<DesktopDisplay> displays = desktop_displays(settings, query_desktop());
  if (!wanted) return displays;
  std::vector<std::string> connectors;
  for (const DesktopDisplay& display : displays) {
    if (display.connector.empty()) continue;
    if (same_connector(display.connector, *wanted)) return {display};
    connectors.push_back(display.connector);
  }
  throw Error("there is no monitor on {}; {}", excerpt(*wanted),
              connectors.empty() ? "no connector is known, so leave out --monitor"
                                 : "choose from " + join(connectors, ", "));
}

}  // namespace hdrlift
