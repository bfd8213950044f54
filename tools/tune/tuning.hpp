#pragma once

#include <set>

#include "tools/tune/subject.hpp"

namespace hdrlift::tune {

/// The changes made to one subject, which can be saved and undone. Every failure is an Error.
class Tuning {
 public:
  explicit Tuning(Subject subject) : subject_(std::move(subject)) {}

  Subject& subject() { return subject_; }
  const Subject& subject() const { return subject_; }
  bool can_undo() const { return !steps_.empty(); }
  /// Whether `reset` would take the key away from a value that someone chose.
  bool can_reset(const std::string& name) const;

  /// With `continues`, as while a slider is dragged, one undo takes back this change and the one before.
  void set(const Changes& changes, bool continues);
  /// Goes back by one source: from an unsaved change to the files, from the subject's own file to what it
  /// inherits, and from anything else to the default. No file changes until `save`.
  void reset(const std::string& name);
  /// Writes the unsaved changes to the subject's own file, or to that for all games. Returns what to tell the
  /// user.
  std::string save(bool for_all);
  void undo();

 private:
  /// What puts one step back.
  struct Step {
    Changes unsaved;
    std::set<std::string> resets;
    Changes in_own_file;
    Changes in_file_for_all;
  };

  Step step_over(const Changes& changes) const;
  void remember(Step step);
  /// Hands keys back to the files, and returns those that then have another value than `wanted`.
  Changes hand_back(const Changes& wanted);
  void write(const Changes& wanted, bool for_all, Step& step);

  Subject subject_;
  /// Unsaved keys that are to leave the file, and not to be written to it.
  std::set<std::string> resets_;
  std::vector<Step> steps_;
};

}  // namespace hdrlift::tune
