#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace hdrlift {

using Path = std::filesystem::path;

/// Owns a file descriptor. Negative means none.
class FileDescriptor {
 public:
  explicit FileDescriptor(int descriptor = -1) : descriptor_(descriptor) {}
  FileDescriptor(FileDescriptor&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  FileDescriptor& operator=(FileDescriptor&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~FileDescriptor();

  int get() const { return descriptor_; }
  explicit operator bool() const { return descriptor_ >= 0; }

 private:
  int descriptor_;
};

/// An environment variable. Empty counts as not set.
std::optional<std::string> environment(const char* name);
/// Replaces a leading `~` or `$HOME` with the home folder.
Path expand_home(std::string_view path);
/// `$XDG_CONFIG_HOME/hdrlift`, or `~/.config/hdrlift`.
Path config_folder();
/// `$XDG_STATE_HOME/hdrlift`, or `~/.local/state/hdrlift`.
Path state_folder();
/// The text for an `errno` value.
std::string system_message(int code);

/// A whole regular file, or nothing when it does not exist. Throws Error, naming the file, when it cannot be
/// read or holds more than `limit_bytes`. Never blocks on a pipe or a device.
std::optional<std::string> read_file(const Path& file, size_t limit_bytes);
/// Replaces a file in one step, so that a reader or a crash finds the old content or the new. Makes missing
/// folders, follows a symbolic link, also to a file that is not there yet, and keeps the permissions. Throws
/// Error, as for a file that is read-only.
void write_file(const Path& file, std::string_view content);

}  // namespace hdrlift
