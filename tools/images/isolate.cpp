#include "tools/images/isolate.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "core/base/error.hpp"

namespace hdrlift {
namespace {

constexpr rlim_t kCpuSeconds = 120;

/// Carries values through a pipe. Both processes make the same calls, so the two cannot get out of step.
class Channel {
 public:
  Channel(FileDescriptor end, bool sends) : end_(std::move(end)), sends_(sends) {}

  bool broken() const { return broken_; }

  void carry(std::string& error, SourceImage& image, const SizeLimit& limit) {
    text(error);
    if (!error.empty()) return;
    bytes(&image.source, sizeof image.source);
    if (broken_) return;
    image.signal.size = limit.check(image.source.size.width, image.source.size.height);
    image.signal.pixels.resize(image.signal.size.pixels());
    bytes(image.signal.pixels.data(), image.signal.pixels.size() * sizeof(FloatPixel));
    resize(image.remarks);
    for (std::string& remark : image.remarks) text(remark);
    std::vector<std::pair<std::string, std::string>> notes(image.notes.begin(), image.notes.end());
    resize(notes);
    for (auto& [keyword, note] : notes) {
      text(keyword);
      text(note);
    }
    image.notes = {notes.begin(), notes.end()};
  }

 private:
  void bytes(void* start, size_t size) {
    for (auto* next = static_cast<char*>(start); size > 0 && !broken_;) {
      const ssize_t count =
          TEMP_FAILURE_RETRY(sends_ ? write(end_.get(), next, size) : read(end_.get(), next, size));
      broken_ = count <= 0;
      next += std::max<ssize_t>(count, 0);
      size -= count;
    }
  }

  template <typename Sequence>
  void resize(Sequence& sequence) {
    size_t size = sequence.size();
    bytes(&size, sizeof size);
    sequence.resize(broken_ ? 0 : size);
  }

  void text(std::string& letters) {
    resize(letters);
    bytes(letters.data(), letters.size());
  }

  FileDescriptor end_;
  bool sends_;
  bool broken_ = false;
};

void confine(const SizeLimit& limit) {
  // A crash here is an answer, so it leaves neither a core file nor the C library's complaint.
  const rlim_t pages = std::strtoull(read_file("/proc/self/statm", 256).value_or("").c_str(), nullptr, 10);
  prctl(PR_SET_DUMPABLE, 0);
  const FileDescriptor nowhere(open("/dev/null", O_WRONLY | O_CLOEXEC));
  dup2(nowhere.get(), STDERR_FILENO);
  dup2(nowhere.get(), STDOUT_FILENO);
  const rlimit cpu{kCpuSeconds, kCpuSeconds};
  setrlimit(RLIMIT_CPU, &cpu);
  // On top of what the process has mapped already: a share for each pixel, and one for libraries and threads.
  const rlim_t bytes = pages * getpagesize() + rlim_t{limit.megapixels} * 100'000'000 + (rlim_t{1} << 30);
  const rlimit memory{bytes, bytes};
  if (pages > 0) setrlimit(RLIMIT_AS, &memory);
}

[[noreturn]] void run_child(const std::function<SourceImage()>& decode, const SizeLimit& limit,
                            Channel answer) {
  try {
    confine(limit);
    std::string error;
    SourceImage image;
    try {
      image = decode();
    } catch (const Error& refusal) {
      error = refusal.what();
    } catch (const std::bad_alloc&) {
      error = "there is not enough memory to decode it";
    }
    answer.carry(error, image, limit);
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

}  // namespace

std::optional<SourceImage> decode_isolated(const std::function<SourceImage()>& decode,
                                           const SizeLimit& limit) {
  std::array<int, 2> ends{-1, -1};
  const pid_t child = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
  const int code = errno;
  close(ends[child == 0 ? 0 : 1]);
  if (child == 0) run_child(decode, limit, Channel(FileDescriptor(ends[1]), true));
  Channel answer(FileDescriptor{ends[0]}, false);
  if (child < 0) throw Error("cannot start a decoder: {}", system_message(code));

  std::string error;
  SourceImage image;
  answer.carry(error, image, limit);
  TEMP_FAILURE_RETRY(waitpid(child, nullptr, 0));
  if (answer.broken()) return std::nullopt;
  if (!error.empty()) throw Error("{}", error);
  return image;
}

}  // namespace hdrlift
