#include "tools/images/isolate.hpp"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>

#include "core/base/error.hpp"
#include "core/base/files.hpp"

namespace hdrlift {
namespace {

constexpr int kExitWithResult = 0;
constexpr int kExitWithMessage = 70;
constexpr int kExitWithNothing = 71;
constexpr rlim_t kCpuSeconds = 120;

[[noreturn]] void run_child(const std::function<std::string()>& work, int answer) {
  // A crash here is an answer, so it leaves neither a core file nor the C library's complaint.
  prctl(PR_SET_DUMPABLE, 0);
  close(STDERR_FILENO);
  const rlimit cpu{kCpuSeconds, kCpuSeconds};
  setrlimit(RLIMIT_CPU, &cpu);

  int status = kExitWithResult;
  std::string text;
  try {
    text = work();
  } catch (const Error& error) {
    text = error.what();
    status = kExitWithMessage;
  } catch (...) {
    _exit(kExitWithNothing);
  }
  _exit(write(answer, text.data(), text.size()) == std::ssize(text) ? status : kExitWithNothing);
}

}  // namespace

std::optional<std::string> run_isolated(const std::function<std::string()>& work) {
  const FileDescriptor answer(memfd_create("hdrlift-decoded", MFD_CLOEXEC));
  const pid_t child = answer ? fork() : -1;
  if (child < 0) throw Error("cannot start a decoder: {}", system_message(errno));
  if (child == 0) run_child(work, answer.get());

  int status = 0;
  if (TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) != child || !WIFEXITED(status)) return std::nullopt;
  std::string text(lseek(answer.get(), 0, SEEK_END), '\0');
  if (pread(answer.get(), text.data(), text.size(), 0) != std::ssize(text)) return std::nullopt;
  if (WEXITSTATUS(status) == kExitWithMessage) throw Error("{}", text);
  if (WEXITSTATUS(status) != kExitWithResult) return std::nullopt;
  return text;
}

}  // namespace hdrlift
