#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/files.hpp"

/// Paths as people type them where no shell reads them first.
namespace hdrlift {

/// What `~`, a relative path and a variable stand for.
struct PathBase {
  Path home;
  Path folder;
  std::map<std::string, std::string, std::less<>> variables;

  /// The caller's home, working folder and environment.
  static PathBase here();
  /// Also takes $NAME and ${NAME}, a file:// address, quotes and backslashes as a terminal or a file manager
  /// leaves them, and Wine's drive Z. A file that has exactly this name comes first.
  Path resolve(std::string_view path) const;
  /// Why `path` can name no file here, and what to write.
  std::optional<std::string> advice(std::string_view path) const;
};

/// A path from the command line, as PathBase resolves it. A relative one stays relative. Throws Error
/// when there is advice for it.
Path typed_path(std::string_view path);

/// Whether it starts with a drive, a server or a variable, in the way of Windows.
bool is_windows_path(std::string_view path);
inline constexpr const char* kWindowsPathAdvice =
    "that is a Windows path, which could be in any Wine prefix; write the file's Linux path, with /";

}  // namespace hdrlift
