#include "core/settings/paths.hpp"

#include <unistd.h>

#include <algorithm>
#include <charconv>

#include "core/base/error.hpp"
#include "core/settings/unicode.hpp"

namespace hdrlift {
namespace {

constexpr std::string_view kNameLetters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_0123456789";

bool is_there(const Path& file) {
  std::error_code unknown;
  return std::filesystem::exists(file, unknown);
}

std::string with_slashes(std::string path) {
  std::ranges::replace(path, '\\', '/');
  return path;
}

/// RFC 8089. Nothing for any other text, and for a file on another host.
std::optional<std::string> from_file_address(std::string_view address) {
  if (lower(address.substr(0, 6)) != "file:/") return std::nullopt;
  address.remove_prefix(5);
  if (address.starts_with("//localhost/")) address.remove_prefix(11);
  if (address.starts_with("///") || address.starts_with("//~")) address.remove_prefix(2);
  if (address.starts_with("//")) return std::nullopt;
  std::string path;
  for (size_t at = 0; at < address.size(); ++at) {
    const char* digits = address.data() + at + 1;
    uint8_t byte = 0;
    const bool escaped = address[at] == '%' && at + 2 < address.size() &&
                         std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2 && byte >= ' ';
    path += escaped ? static_cast<char>(byte) : address[at];
    at += escaped ? 2 : 0;
  }
  return is_windows_path(std::string_view(path).substr(1)) ? path.substr(1) : path;
}

std::optional<std::string> variable_value(const PathBase& base, std::string_view name) {
  if (name == "HOME") return base.home;
  if (const auto found = base.variables.find(name); found != base.variables.end() && !found->second.empty())
    return found->second;
  // The XDG Base Directory specification gives these a value when they are not set.
  if (name == "XDG_CONFIG_HOME") return base.home / ".config";
  if (name == "XDG_DATA_HOME") return base.home / ".local/share";
  if (name == "XDG_STATE_HOME") return base.home / ".local/state";
  if (name == "XDG_CACHE_HOME") return base.home / ".cache";
  return std::nullopt;
}

/// A variable that is not set stays as it is written.
std::string with_variables(const PathBase& base, std::string path) {
  for (size_t at = path.find('$'); at != std::string::npos; at = path.find('$', at)) {
    const bool braced = path[at + 1] == '{';
    const size_t start = at + (braced ? 2 : 1);
    const size_t end = std::min(path.find_first_not_of(kNameLetters, start), path.size());
    const auto value = variable_value(base, std::string_view(path).substr(start, end - start));
    const bool replaces = value && (!braced || path[end] == '}');
    if (replaces) path.replace(at, end + (braced ? 1 : 0) - at, *value);
    at += replaces ? value->size() : 1;
  }
  return path;
}

/// Everything but the backslashes inside it, and the folder that a relative path starts from.
std::string expanded(const PathBase& base, std::string_view typed) {
  if (typed.empty() || (!typed.starts_with('~') && is_there(base.folder / typed))) return std::string(typed);
  typed = without_curly_quotes(typed);
  if (typed.size() > 2 && (typed[0] == '"' || typed[0] == '\'') && typed.back() == typed[0])
    typed = typed.substr(1, typed.size() - 2);
  std::string path = from_file_address(typed).value_or(with_variables(base, std::string(typed)));
  // Every Wine prefix has the root folder as its drive Z.
  if (is_windows_path(path) && lower(path).starts_with("z:")) return with_slashes(path.substr(2));
  const std::string first = path.substr(0, path.find_first_of("/\\"));
  if (first == "~" || first == "~" + variable_value(base, "USER").value_or(""))
    path.replace(0, first.size(), base.home);
  return path;
}

}  // namespace

PathBase PathBase::here() {
  std::error_code problem;
  PathBase base{expand_home("~"), std::filesystem::current_path(problem)};
  for (char** entry = environ; entry && *entry; ++entry) {
    const std::string_view text = *entry;
    if (const size_t equals = text.find('='); equals != std::string_view::npos)
      base.variables.emplace(text.substr(0, equals), text.substr(equals + 1));
  }
  return base;
}

Path PathBase::resolve(std::string_view path) const {
  const std::string text = expanded(*this, path);
  if (text.find('\\') == std::string::npos || is_there(folder / text)) return folder / text;
  std::string unescaped = text;
  std::erase(unescaped, '\\');
  for (const Path& other : {folder / with_slashes(text), folder / unescaped}) {
    if (is_there(other)) return other;
  }
  return folder / text;
}

std::optional<std::string> PathBase::advice(std::string_view path) const {
  const std::string text = expanded(*this, path);
  if (is_there(folder / text)) return std::nullopt;
  if (is_windows_path(text)) return kWindowsPathAdvice;
  if (text.starts_with('$')) {
    return strf("the variable {} is not set; write the whole path",
                printable(text.substr(0, text.find('/'))));
  }
  if (const size_t colon = text.find("://"); colon != std::string::npos && text.find('/') > colon)
    return "that is an address on a network; download the file, and write its path";
  return std::nullopt;
}

Path typed_path(std::string_view path) {
  PathBase base = PathBase::here();
  base.folder.clear();
  if (const auto advice = base.advice(path)) throw Error("{}: {}", path, *advice);
  return base.resolve(path);
}

bool is_windows_path(std::string_view path) {
  // In double quotes, TOML has turned the \t of C:\temp into a tab.
  const bool has_drive = path.size() > 2 && kNameLetters.find(path[0]) < 52 && path[1] == ':' &&
                         (path[2] == '\\' || path[2] == '/' || static_cast<unsigned char>(path[2]) < ' ');
  const size_t name_end = path.find_first_not_of(kNameLetters, 1);
  const bool has_variable =
      path.starts_with('%') && name_end > 1 && name_end < path.size() && path[name_end] == '%';
  return has_drive || has_variable || path.starts_with("\\\\");
}

}  // namespace hdrlift
