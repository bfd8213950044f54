#include "tools/tune/programs.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "core/base/error.hpp"

namespace hdrlift::tune {
namespace {

constexpr size_t kLargestOutput = size_t{1} << 20;

/// The child gets a session of its own, so that Ctrl+C here does not close the user's browser.
pid_t spawn(const char* program, std::vector<std::string> words, int output, int errors) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);

  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&files, errors, STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
  pid_t child = 0;
  const int problem = posix_spawnp(&child, program, &files, &attributes, pointers.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  if (problem != 0) throw Error("cannot start {}: {}", words.front(), system_message(problem));
  return child;
}

std::string written_to(const FileDescriptor& file) {
  std::string text(kLargestOutput, '\0');
  text.resize(std::max<ssize_t>(pread(file.get(), text.data(), text.size(), 0), 0));
  return text;
}

}  // namespace

void open_in_browser(const std::string& address) {
  // It is not waited for: with some desktops it is the browser itself.
  const FileDescriptor nowhere(open("/dev/null", O_WRONLY | O_CLOEXEC));
  spawn("xdg-open", {"xdg-open", address}, nowhere.get(), nowhere.get());
}

Action::~Action() {
  if (!is_running()) return;
  kill(child_, SIGKILL);
  waitpid(child_, nullptr, 0);
}

void Action::start(std::vector<std::string> words) {
  if (is_running()) return;
  output_ = FileDescriptor(memfd_create("hdrlift-output", MFD_CLOEXEC));
  errors_ = FileDescriptor(memfd_create("hdrlift-errors", MFD_CLOEXEC));
  words.insert(words.begin(), "hdrlift");
  child_ = spawn("/proc/self/exe", std::move(words), output_.get(), errors_.get());
  result_.reset();
}

bool Action::is_running() {
  if (child_ == 0) return false;
  int status = -1;
  if (waitpid(child_, &status, WNOHANG) == 0) return true;
  child_ = 0;
  result_ = {status == 0, written_to(output_), written_to(errors_)};
  if (WIFSIGNALED(status)) result_->errors += strf("It was ended by signal {}.", WTERMSIG(status));
  return false;
}

}  // namespace hdrlift::tune
