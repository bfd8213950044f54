#pragma once

#include <algorithm>
#include <optional>
#include <type_traits>

#include "core/settings/key.hpp"
#include "core/settings/settings.hpp"

namespace hdrlift {

/// Adds the rows of one [section] to the table of keys. `Part` is the struct that holds its values.
template <typename Part>
class Section {
 public:
  Section(std::vector<Key>& table, std::string name, Part Settings::*part)
      : table_(table), name_(std::move(name)), part_(part) {}

  void flag(const char* name, bool Part::*field, const char* help) {
    plain<bool>(add(name, Key::Kind::flag, help), field);
  }

  template <typename Number>
  void number(const char* name, Number Part::*field, Range range, const char* help) {
    Key& key = add(name, kind_of<Number>(), help);
    key.range = range;
    plain<double>(key, field);
  }

  template <typename Number>
  void number(const char* name, std::optional<Number> Part::*field, Range range, double example,
              const char* help) {
    Key& key = add(name, kind_of<Number>(), help);
    key.range = range;
    key.optional = true;
    key.example = example;
    key.get = [part = part_, field](const Settings& settings) {
      const auto& number = settings.*part.*field;
      return number ? Value(static_cast<double>(*number)) : Value();
    };
    key.set = [part = part_, field](Settings& settings, const Value& value) {
      const double* number = std::get_if<double>(&value);
      settings.*part.*field = number ? std::optional(static_cast<Number>(*number)) : std::nullopt;
    };
  }

  /// `choices` names the enumerators in their order.
  template <typename Enum>
  void choice(const char* name, Enum Part::*field, const std::vector<std::string>& choices,
              const char* help) {
    Key& key = add(name, Key::Kind::choice, help);
    key.choices = choices;
    key.get = [part = part_, field, choices](const Settings& settings) {
      return Value(choices.at(static_cast<size_t>(settings.*part.*field)));
    };
    key.set = [part = part_, field, choices](Settings& settings, const Value& value) {
      const auto found = std::find(choices.begin(), choices.end(), std::get<std::string>(value));
      settings.*part.*field = static_cast<Enum>(found - choices.begin());
    };
  }

  /// Empty means none.
  void path(const char* name, std::string Part::*field, const char* example, const char* help) {
    Key& key = add(name, Key::Kind::path, help);
    key.example = std::string(example);
    plain<std::string>(key, field);
  }

  /// Empty means none. `form` completes "it takes ...".
  void text(const char* name, std::string Part::*field, const char* form, bool (*fits)(std::string_view),
            const char* example, const char* help) {
    Key& key = add(name, Key::Kind::text, help);
    key.form = form;
    key.fits = fits;
    key.example = std::string(example);
    plain<std::string>(key, field);
  }

  void rects(const char* name, std::vector<ScreenRect> Part::*field, ScreenRect example, const char* help) {
    Key& key = add(name, Key::Kind::rects, help);
    key.example = std::vector{example};
    plain<std::vector<ScreenRect>>(key, field);
  }

 private:
  template <typename Number>
  static constexpr Key::Kind kind_of() {
    return std::is_integral_v<Number> ? Key::Kind::integer : Key::Kind::number;
  }

  Key& add(const char* name, Key::Kind kind, const char* help) {
    return table_.emplace_back(Key{.name = name_ + "." + name, .kind = kind, .help = help});
  }

  template <typename Stored, typename Field>
  void plain(Key& key, Field Part::*field) {
    key.get = [part = part_, field](const Settings& settings) {
      return Value(static_cast<Stored>(settings.*part.*field));
    };
    key.set = [part = part_, field](Settings& settings, const Value& value) {
      settings.*part.*field = static_cast<Field>(std::get<Stored>(value));
    };
  }

  std::vector<Key>& table_;
  std::string name_;
  Part Settings::*part_;
};

}  // namespace hdrlift
