#include "core/settings/suggest.hpp"

#include <algorithm>
#include <numeric>

#include "core/base/text.hpp"
#include "core/settings/key.hpp"
#include "core/settings/unicode.hpp"

namespace hdrlift {
namespace {

constexpr size_t kLongestExcerpt = 60;

size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    size_t diagonal = row[0]++;
    for (size_t i = 1; i < row.size(); ++i) {
      const size_t replace = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({replace, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::optional<std::string> closest(std::string_view typed, const std::vector<std::string>& candidates) {
  const std::string word = lower(typed.substr(0, kLongestExcerpt));
  std::optional<std::string> best;
  size_t least = std::max<size_t>(word.size() / 3, word.size() > 3 ? 2 : 1) + 1;
  for (const std::string& candidate : candidates) {
    const size_t distance = edit_distance(word, candidate);
    if (distance >= least) continue;
    least = distance;
    best = candidate;
  }
  if (best || word.size() < 3) return best;
  for (const std::string& candidate : candidates) {
    if (candidate.starts_with(word) || word.starts_with(candidate)) return candidate;
  }
  return std::nullopt;
}

std::string unknown_key_message(std::string_view name) {
  const auto [section, leaf] = split_key_name(name);
  std::vector<std::string> neighbours;
  std::vector<std::string> leaves;
  for (const Key& key : all_keys()) {
    const KeyName known = split_key_name(key.name);
    leaves.emplace_back(known.leaf);
    if (known.section == section) neighbours.emplace_back(known.leaf);
  }

  std::string message = "unknown key " + excerpt(leaf);
  if (!section.empty())
    message += strf(" in [{}]", printable(valid_utf8(section.substr(0, kLongestExcerpt))));
  const bool misplaced = std::ranges::count(leaves, leaf) > 0;
  if (const auto near = closest(leaf, neighbours); near && !misplaced) {
    return strf("{}; did you mean \"{}\"?", message, *near);
  }
  for (const Key& key : all_keys()) {
    if (section.empty() && !misplaced && std::ranges::count(key.choices, leaf) > 0)
      return strf("{}; did you mean {}={}?", message, key.name, leaf);
  }
  if (const auto near = closest(leaf, leaves)) {
    const Key& key = all_keys()[std::ranges::find(leaves, *near) - leaves.begin()];
    const std::string_view home = split_key_name(key.name).section;
    if (home.empty()) return strf("{}; did you mean \"{}\", above the first section?", message, key.name);
    return strf("{}; did you mean \"{}\" in [{}] ({})?", message, *near, home, key.name);
  }
  return message + "; `hdrlift config show` lists the keys";
}

std::string unknown_section_message(std::string_view name) {
  const std::vector<std::string> sections = section_names();
  const std::string message = "unknown section " + excerpt(name);
  if (const auto near = closest(name, sections)) return strf("{}; did you mean [{}]?", message, *near);
  return strf("{}; the sections are {}", message, join(sections, ", "));
}

std::string excerpt(std::string_view text) {
  return strf("\"{}{}\"", printable(valid_utf8(text.substr(0, kLongestExcerpt))),
              text.size() > kLongestExcerpt ? "..." : "");
}

}  // namespace hdrlift
