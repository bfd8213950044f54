#include "tools/launch/nested.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "core/base/error.hpp"
#include "core/control/socket.hpp"
#include "tools/launch/files.hpp"
#include "tools/launch/launch.hpp"

namespace hdrlift {
namespace {

constexpr const char* kKeeperVariable = "HDRLIFT_KEEPER";
constexpr int kPatienceSeconds = 60;
constexpr size_t kLargestEnvironment = size_t{16} << 20;

/// What is meant for the game alone: Steam's overlay, and layers that would draw into gamescope's own frames.
constexpr const char* kOnlyForTheGame[] = {"LD_PRELOAD", "ENABLE_VK_LAYER_VALVE_steam_overlay_1", "HDRLIFT",
                                           "MANGOHUD", "ENABLE_VKBASALT"};

Variables variables_in(const std::vector<std::string>& entries) {
  Variables variables;
  for (const std::string& entry : entries) {
    const size_t sign = entry.find('=');
    if (sign != 0 && sign != std::string::npos) variables[entry.substr(0, sign)] = entry.substr(sign + 1);
  }
  return variables;
}

std::vector<std::string> own_environment() {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry; ++entry) entries.emplace_back(*entry);
  return entries;
}

/// Whether one of them became readable or was closed in time.
bool wait_for(const FileDescriptor& one, const FileDescriptor& other, int seconds) {
  std::array<pollfd, 2> waiting{{{.fd = one.get(), .events = POLLIN}, {.fd = other.get(), .events = POLLIN}}};
  return TEMP_FAILURE_RETRY(poll(waiting.data(), waiting.size(), seconds < 0 ? -1 : seconds * 1000)) > 0;
}

/// The body of a process between the caller and gamescope, which ends when gamescope does. Once that process
/// is gone, gamescope is no child of the game: Steam's reaper would wait for it for ever.
[[noreturn]] void run_gamescope(std::vector<std::string> command, const std::string& address) {
  // Ctrl-C is the game's to answer.
  setsid();
  const pid_t child = fork();
  if (child == 0) {
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    for (const char* name : kOnlyForTheGame) unsetenv(name);
    // gamescope looks for its gamescopereaper in PATH.
    if (!find_in_path("gamescope")) {
      const std::string folder = Path(command[0]).parent_path();
      setenv("PATH", strf("{}:{}", environment("PATH").value_or("/usr/bin"), folder).c_str(), 1);
    }
    setenv(kKeeperVariable, address.c_str(), 1);
    execvp(command[0].c_str(), argument_list(command).data());
  }
  if (child > 0) TEMP_FAILURE_RETRY(waitpid(child, nullptr, 0));
  _exit(0);
}

/// Makes the caller's variables those of the keeper, but for what was kept from gamescope.
void adopt(const std::string& keepers) {
  Variables changes = variables_in(split(keepers, '\0'));
  for (const auto& [name, value] : variables_in(own_environment())) changes.try_emplace(name, std::nullopt);
  for (const char* name : kOnlyForTheGame) changes.erase(name);
  changes.erase(kKeeperVariable);
  set_variables(changes);
}

}  // namespace

void enter_gamescope(const std::vector<std::string>& command) {
  const std::string address = unique_name("hdrlift-keeper/");
  const FileDescriptor listener = listen_at(address);
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw Error("{}", system_message(errno));
  const FileDescriptor ended(ends[0]);
  const pid_t between = fork();
  if (between == 0) run_gamescope(command, address);
  const int code = errno;
  close(ends[1]);
  if (between < 0) throw Error("{}", system_message(code));

  std::optional<std::string> keepers;
  const bool in_time = wait_for(listener, ended, kPatienceSeconds);
  // The game and its children inherit this connection, and the keeper sees it close when the last has ended.
  const FileDescriptor keeper(accept(listener.get(), nullptr, nullptr));
  try {
    if (keeper && own_peer(keeper) && wait_for(keeper, ended, kPatienceSeconds))
      keepers = receive_message(keeper, kLargestEnvironment);
  } catch (const Error&) {  // ignored: it counts as no answer
  }
  kill(keepers ? between : -between, SIGKILL);
  TEMP_FAILURE_RETRY(waitpid(between, nullptr, 0));
  if (!keepers)
    throw in_time ? Error("it ended at once") : Error("it was not ready in {} seconds", kPatienceSeconds);
  // Well above the low numbers, which start scripts use for their own ends.
  fcntl(keeper.get(), F_DUPFD, 100);
  adopt(*keepers);
}

bool is_keeper() {
  return environment(kKeeperVariable).has_value();
}

void keep_gamescope() {
  const FileDescriptor connection = connect_to(environment(kKeeperVariable).value_or(""));
  const std::optional<pid_t> game = connection ? own_peer(connection) : std::nullopt;
  if (!game) throw Error("the game that gamescope was started for has gone");
  // The connection is not enough, because some games close every descriptor that they inherit.
  const FileDescriptor process(static_cast<int>(syscall(SYS_pidfd_open, *game, 0)));
  send_message(connection, {join(own_environment(), std::string(1, '\0'))});
  wait_for(connection, FileDescriptor(), -1);
  if (process) wait_for(process, FileDescriptor(), -1);
}

}  // namespace hdrlift
