#include "tools/tune/permissions.hpp"

#include <algorithm>

#include "tools/tune/http.hpp"

namespace hdrlift::tune {
namespace {

constexpr size_t kMostOfferedFiles = 500;

bool is_inside(const Path& file, const Path& folder) {
  std::error_code problem;
  const Path way = std::filesystem::relative(file, folder, problem);
  return !way.empty() && *way.begin() != "..";
}

}  // namespace

std::string lock_on(const Key& key) {
  const std::string_view section = split_key_name(key.name).section;
  const bool is_free_text = key.kind == Key::Kind::text || key.kind == Key::Kind::path;
  if (section == "capture")
    return "It makes the game write files, so only a file or `hdrlift set` can set it.";
  if (section == "launch" && is_free_text)
    return "It is handed to a program, so only a file or `hdrlift set` can set it.";
  return {};
}

std::vector<std::string> offered_files() {
  namespace fs = std::filesystem;
  std::vector<std::string> files;
  std::error_code problem;
  std::error_code unreadable;
  for (fs::recursive_directory_iterator
           entry(config_folder(), fs::directory_options::skip_permission_denied, problem),
       end;
       !problem && entry != end && files.size() < kMostOfferedFiles; entry.increment(problem)) {
    const Path& file = entry->path();
    const bool is_hidden = file.filename().string().starts_with('.');
    if (is_hidden || entry.depth() > 0) entry.disable_recursion_pending();
    if (!is_hidden && entry->is_regular_file(unreadable) && lower(file.extension().string()) != ".toml" &&
        is_inside(file, config_folder())) {
      files.push_back(file.string());
    }
  }
  std::ranges::sort(files);
  return files;
}

Value permitted_value(const Key& key, std::string_view text) {
  if (const std::string lock = lock_on(key); !lock.empty()) throw Refusal(403, key.name + ": " + lock);
  if (key.kind == Key::Kind::path && !text.empty() && std::ranges::count(offered_files(), text) == 0) {
    throw Refusal(403, strf("{}: this page may choose only among the files in {}; copy it there", key.name,
                            config_folder().string()));
  }
  if (key.kind == Key::Kind::text && text.find('/') != std::string_view::npos)
    throw Refusal(403, key.name + ": this page may not name a file");
  return parse_value(key, text, PathBase::here());
}

}  // namespace hdrlift::tune
