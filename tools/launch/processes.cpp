#include "tools/launch/processes.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>

#include "core/base/error.hpp"
#include "core/settings/locations.hpp"

namespace hdrlift {
namespace {

std::string read_process_file(int pid, const char* name) {
  try {
    return read_file(strf("/proc/{}/{}", pid, name), size_t{64} << 20).value_or("");
  } catch (const Error&) {
    return {};
  }
}

}  // namespace

std::optional<std::string> Process::variable(const std::string& name) const {
  for (const std::string& entry : split(read_process_file(pid, "environ"), '\0')) {
    if (entry.starts_with(name + "=") && entry.size() > name.size() + 1) return entry.substr(name.size() + 1);
  }
  return std::nullopt;
}

bool Process::has_loaded(std::initializer_list<std::string_view> parts) const {
  const std::string maps = read_process_file(pid, "maps");
  return std::ranges::any_of(parts,
                             [&](std::string_view part) { return maps.find(part) != std::string::npos; });
}

GameIdentity Process::identity() const {
  std::error_code unknown;
  const Path program = std::filesystem::read_symlink(strf("/proc/{}/exe", pid), unknown);
  return {.executable =
              identify_game(program.string(), split(read_process_file(pid, "cmdline"), '\0')).executable};
}

std::vector<Process> own_processes() {
  std::vector<Process> processes;
  for (const Path& folder : files_in("/proc", "")) {
    const std::string name = folder.filename();
    int pid = 0;
    std::from_chars(name.data(), name.data() + name.size(), pid);
    struct stat status {};
    if (pid != 0 && pid != getpid() && stat(folder.c_str(), &status) == 0 && status.st_uid == geteuid())
      processes.push_back({pid});
  }
  std::ranges::sort(processes, {}, &Process::pid);
  return processes;
}

}  // namespace hdrlift
