#include "tools/launch/files.hpp"

#include <glob.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "core/base/text.hpp"

namespace hdrlift {

std::string start_of(const Path& file, size_t bytes) {
  std::error_code problem;
  const uintmax_t size = std::filesystem::file_size(file, problem);
  if (problem) return {};
  std::string content(std::min<uintmax_t>(bytes, size), '\0');
  std::ifstream stream(file, std::ios::binary);
  stream.read(content.data(), static_cast<std::streamsize>(content.size()));
  content.resize(stream.gcount());
  return content;
}

Path real_path(const Path& file) {
  std::error_code problem;
  const Path real = std::filesystem::canonical(file, problem);
  return problem ? file : real;
}

std::vector<Path> matching_paths(const std::string& pattern) {
  // A pattern that starts at the root with an unknown name could lead anywhere, also to a network drive.
  if (pattern.starts_with(std::string{'/', kAnyName})) return {};
  std::string escaped;
  for (const char letter : pattern) {
    if (std::string_view("*?[\\").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter == kAnyName ? '*' : letter;
  }
  glob_t found{};
  std::vector<Path> paths;
  if (glob(escaped.c_str(), 0, nullptr, &found) == 0)
    paths.assign(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  return paths;
}

std::vector<Path> paths_below(const Path& folder, std::string pattern) {
  std::ranges::replace(pattern, '*', kAnyName);
  return matching_paths(folder / pattern);
}

std::optional<Path> find_in_path(const std::string& name) {
  for (const std::string& folder : split(environment("PATH").value_or("/bin:/usr/bin"), ':')) {
    Path file = Path(folder) / name;
    if (std::error_code unknown; is_regular_file(file, unknown) && access(file.c_str(), X_OK) == 0)
      return file;
  }
  return std::nullopt;
}

}  // namespace hdrlift
