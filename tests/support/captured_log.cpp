#include "tests/support/captured_log.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>

#include "core/base/error.hpp"

namespace hdrlift::test {

CapturedLog::CapturedLog()
    : original_(fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0)), file_(memfd_create("log", MFD_CLOEXEC)) {
  if (fcntl(file_.get(), F_SETFL, O_APPEND) < 0 || dup2(file_.get(), STDERR_FILENO) < 0)
    throw Error("cannot capture stderr");
}

CapturedLog::~CapturedLog() {
  dup2(original_.get(), STDERR_FILENO);
}

std::string CapturedLog::take() {
  std::string text;
  std::array<char, 4096> part{};
  while (true) {
    const ssize_t count = pread(file_.get(), part.data(), part.size(), taken_ + std::ssize(text));
    if (count <= 0) break;
    text.append(part.data(), static_cast<size_t>(count));
  }
  text.resize(text.rfind('\n') + 1);
  taken_ += std::ssize(text);
  return text;
}

}  // namespace hdrlift::test
