#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace hdrlift {

struct Settings;

/// A part of the screen, in fractions of its size from the top left corner.
struct ScreenRect {
  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;
  bool operator==(const ScreenRect&) const = default;
};

/// A key's value. `std::monostate` is "not set", for keys that are then detected or derived.
using Value = std::variant<std::monostate, bool, double, std::string, std::vector<ScreenRect>>;

struct Range {
  double min = 0;
  double max = 0;
};

/// One row of the table of keys. The default is the value in a default-constructed Settings.
struct Key {
  enum class Kind { flag, number, integer, choice, path, text, rects };

  std::string name;  ///< With its section: "display.peak_nits".
  Kind kind = Kind::flag;
  std::string help;
  Range range;                       ///< Of a number or an integer.
  std::vector<std::string> choices;  ///< Of a choice, in lower case.
  bool optional = false;             ///< A number or an integer that may be left not set.
  Value example;                     ///< What to show for a key that is not set by default.
  /// Of a text: what it holds, in words, and the test for that.
  std::string form;
  bool (*fits)(std::string_view text) = nullptr;
  std::function<Value(const Settings&)> get;
  /// Stores a value that has been checked against the fields above.
  std::function<void(Settings&, const Value&)> set;
};

/// The table, in the order of the documentation. Any thread may read it.
const std::vector<Key>& all_keys();
const Key* find_key(std::string_view name);
/// In the table's order.
std::vector<std::string> section_names();

/// The two halves of "display.peak_nits". The section of a key above the first section is empty.
struct KeyName {
  std::string_view section;
  std::string_view leaf;
};
KeyName split_key_name(std::string_view name);

}  // namespace hdrlift
