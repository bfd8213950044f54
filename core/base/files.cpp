#include "core/base/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "core/base/error.hpp"

namespace hdrlift {
namespace {

Path xdg_folder(const char* variable, std::string_view fallback) {
  // The XDG Base Directory specification has relative paths ignored.
  const auto value = environment(variable);
  return (value && value->starts_with('/') ? Path(*value) : expand_home(fallback)) / "hdrlift";
}

bool write_all(int descriptor, std::string_view content) {
  while (!content.empty()) {
    const ssize_t count = TEMP_FAILURE_RETRY(write(descriptor, content.data(), content.size()));
    if (count < 0) return false;
    content.remove_prefix(count);
  }
  return true;
}

/// The file that opening `file` for writing would reach or make.
Path behind_links(const Path& file) {
  constexpr int kMostLinks = 40;  // As in Linux.
  Path target = file;
  for (int count = 0; count < kMostLinks; ++count) {
    std::error_code problem;
    // This leaves a link whose target is missing as it is.
    if (Path resolved = std::filesystem::weakly_canonical(target, problem); !problem)
      target = std::move(resolved);
    const Path next = std::filesystem::read_symlink(target, problem);
    if (problem) return target;
    target = target.parent_path() / next;
  }
  throw Error("{}: cannot write it: its symbolic links go round in a loop", file.string());
}

}  // namespace

FileDescriptor::~FileDescriptor() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::optional<std::string> environment(const char* name) {
  const char* value = std::getenv(name);
  if (!value || !*value) return std::nullopt;
  return value;
}

Path expand_home(std::string_view path) {
  const std::string_view first = path.substr(0, path.find('/'));
  if (first != "~" && first != "$HOME" && first != "${HOME}") return path;
  return environment("HOME").value_or("/") + std::string(path.substr(first.size()));
}

Path config_folder() {
  return xdg_folder("XDG_CONFIG_HOME", "~/.config");
}

Path state_folder() {
  return xdg_folder("XDG_STATE_HOME", "~/.local/state");
}

std::string system_message(int code) {
  return std::generic_category().message(code);
}

std::optional<std::string> read_file(const Path& file, size_t limit_bytes) {
  const auto unreadable = [&] {
    return Error("{}: cannot read it: {}", file.string(), system_message(errno));
  };
  const auto too_large = [&] {
    return Error("{}: larger than the limit of {} bytes", file.string(), limit_bytes);
  };

  const FileDescriptor input(open(file.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY));
  if (!input && (errno == ENOENT || errno == ENOTDIR)) return std::nullopt;
  struct stat status {};
  if (!input || fstat(input.get(), &status) != 0) throw unreadable();
  if (S_ISDIR(status.st_mode)) throw Error("{}: this is a folder, not a file", file.string());
  if (!S_ISREG(status.st_mode)) throw Error("{}: not a regular file", file.string());
  if (static_cast<uint64_t>(status.st_size) > limit_bytes) throw too_large();

  // Files in /proc and /sys report a size that is not theirs, so the end is found by reading.
  std::string content;
  content.reserve(status.st_size);
  std::array<char, 16384> block{};
  while (const ssize_t count = TEMP_FAILURE_RETRY(read(input.get(), block.data(), block.size()))) {
    if (count < 0) throw unreadable();
    content.append(block.data(), count);
    if (content.size() > limit_bytes) throw too_large();
  }
  return content;
}

void write_file(const Path& file, std::string_view content) {
  std::error_code problem;
  const Path target = behind_links(file);
  if (target.has_parent_path()) std::filesystem::create_directories(target.parent_path(), problem);
  if (problem) throw Error("{}: cannot make its folder: {}", file.string(), problem.message());

  struct stat old {};
  const bool exists = stat(target.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) throw Error("{}: cannot write it: not a regular file", file.string());
  // A rename asks only the folder. The mode is looked at too, since root may write anything.
  if (exists && ((old.st_mode & 0222) == 0 || faccessat(AT_FDCWD, target.c_str(), W_OK, AT_EACCESS) != 0))
    throw Error("{}: cannot write it: it is read-only, so it is left as it was", file.string());

  const Path draft = target.parent_path() / strf(".hdrlift-{}.tmp", gettid());
  const FileDescriptor output(
      open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666));
  if (output && exists) {
    // Only root can give a file away; for anyone else it becomes their own.
    [[maybe_unused]] const int refused = fchown(output.get(), old.st_uid, old.st_gid);
    fchmod(output.get(), old.st_mode & 0777);
  }
  if (!output || !write_all(output.get(), content) || fsync(output.get()) != 0 ||
      rename(draft.c_str(), target.c_str()) != 0) {
    const int code = errno;
    unlink(draft.c_str());
    throw Error("{}: cannot write it: {}", file.string(), system_message(code));
  }
}

}  // namespace hdrlift
