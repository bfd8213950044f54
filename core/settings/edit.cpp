#include "core/settings/edit.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/settings/settings_file.hpp"
#include "core/settings/toml.hpp"
#include "core/settings/unicode.hpp"

namespace hdrlift {
namespace {

/// toml++ drops comments when it writes, so the text itself is changed at the places that it reports.
class Editor {
 public:
  explicit Editor(std::string& text)
      : text_(text), newline_(text.find("\r\n") == std::string::npos ? "\n" : "\r\n") {}

  void set(const Assignment& assignment) {
    items_ = parse_toml(text_).items;
    const std::string value = format_value(assignment.value);
    if (const TomlItem* item = find(assignment.key->name)) {
      text_.replace(item->begin, item->end - item->begin, value);
      return;
    }
    const auto [section, leaf] = split_key_name(assignment.key->name);
    const std::string line = strf("{} = {}", leaf, value);
    const TomlItem* table = find(section);
    const TomlItem* sibling = last_value_in(section);
    if (section.empty() && sibling) {
      add_line_after(sibling->end, line);
    } else if (section.empty()) {
      text_.insert(0, line + newline_);
    } else if (!table) {
      add_line_after(text_.size(), strf("{0}[{1}]{0}{2}", newline_, section, line));
    } else if (table->kind == TomlItem::Kind::inline_table) {
      text_.insert(sibling ? sibling->end : table->begin + 1, sibling ? ", " + line : line);
    } else {
      // A table with no header is made of dotted keys.
      const bool has_header = table->end > table->begin;
      add_line_after((sibling ? sibling : table)->end, has_header ? line : strf("{}.{}", section, line));
    }
  }

 private:
  const TomlItem* find(std::string_view name) const {
    const auto item = std::ranges::find(items_, name, &TomlItem::name);
    return item == items_.end() ? nullptr : &*item;
  }

  const TomlItem* last_value_in(std::string_view section) const {
    const TomlItem* last = nullptr;
    for (const TomlItem& item : items_) {
      const KeyName name = split_key_name(item.name);
      const bool is_child = name.section == section && name.leaf.find('.') == std::string_view::npos;
      if (is_child && item.kind == TomlItem::Kind::value && (!last || item.end > last->end)) last = &item;
    }
    return last;
  }

  void add_line_after(size_t offset, const std::string& line) {
    if (!text_.ends_with('\n')) text_ += newline_;
    text_.insert(std::min(text_.find('\n', offset), text_.size() - 1) + 1, line + newline_);
  }

  std::string& text_;
  std::string newline_;
  std::vector<TomlItem> items_;
};

}  // namespace

FileDescriptor lock_folder(const Path& folder) {
  std::error_code reported_by_write;
  std::filesystem::create_directories(folder, reported_by_write);
  FileDescriptor lock(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (lock) flock(lock.get(), LOCK_EX);
  return lock;
}

void save_assignments(const Path& file, const std::vector<Assignment>& assignments) {
  // Two commands from a key that is held down would otherwise each miss the other's change.
  const FileDescriptor lock = lock_folder(file.parent_path());
  std::string text = undo_typography(decode_text(read_file(file, kLargestSettingsFile).value_or("")));
  if (text.empty()) text = strf("version = {}\n", kSettingsVersion);
  const PathBase base = PathBase::here();
  if (const SettingsFile before = parse_settings(text, file, base); !before.usable) {
    throw Error("{}\nnothing was saved; put that right first", before.problems.front());
  }

  Editor editor(text);
  for (const Assignment& assignment : assignments) {
    editor.set(assignment);
    const SettingsFile after = parse_settings(text, file, base);
    const auto entry = after.entries.find(assignment.key->name);
    if (entry == after.entries.end() || entry->second.value != assignment.value ||
        text.size() > kLargestSettingsFile) {
      throw Error("{}: cannot add {} to it, and nothing was saved; edit it by hand", file.string(),
                  assignment.key->name);
    }
  }
  write_file(file, text);
}

}  // namespace hdrlift
