#include "tools/cli/named_files.hpp"

#include "core/base/error.hpp"
#include "core/display/edid.hpp"
#include "core/render/assets.hpp"
#include "core/settings/settings_file.hpp"

namespace hdrlift {
namespace {

/// The folder is made when it is first needed, so only a file in its way is a mistake.
void check_folder(Path folder) {
  std::error_code unknown;
  while (folder.has_relative_path() && !exists(folder, unknown)) folder = folder.parent_path();
  if (!is_directory(folder, unknown)) throw Error("{} is not a folder", folder.string());
}

/// `settings` has one key set. Throws Error.
void check_files_of(const Settings& settings) {
  if (const Assets assets = load_assets(settings); !assets.problems.empty())
    throw Error("{}", join(assets.problems, "; "));
  if (const std::string& edid = settings.display.edid_file; !edid.empty() && !read_edid(edid))
    throw Error("{}: no such file, or it is empty", edid);
  if (!settings.capture.folder.empty()) check_folder(settings.capture.folder);
}

}  // namespace

std::vector<std::string> problems_in_named_files(const Path& file) {
  std::vector<std::string> problems;
  const SettingsFile content = read_settings(file, PathBase::here()).value_or(SettingsFile{});
  for (const auto& [name, entry] : content.entries) {
    const Key& key = *find_key(name);
    if (key.kind != Key::Kind::path) continue;
    Settings settings;
    key.set(settings, entry.value);
    try {
      check_files_of(settings);
    } catch (const Error& error) {
      problems.push_back(strf("{}:{}: {}: {}", file.string(), entry.line, name, error.what()));
    }
  }
  return problems;
}

}  // namespace hdrlift
