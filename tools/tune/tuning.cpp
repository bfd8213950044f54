#include "tools/tune/tuning.hpp"

#include <algorithm>
#include <ranges>

#include "core/base/error.hpp"
#include "core/settings/describe.hpp"

namespace hdrlift::tune {
namespace {

constexpr size_t kMostSteps = 200;

Changes removal_of(Changes changes) {
  for (auto& [name, value] : changes) value.reset();
  return changes;
}

}  // namespace

Tuning::Step Tuning::step_over(const Changes& changes) const {
  Changes unsaved = subject_.unsaved();
  Step step{.resets = resets_};
  for (const auto& [name, value] : changes) {
    if (name != kViewKey) step.unsaved[name] = unsaved[name];
  }
  return step;
}

void Tuning::remember(Step step) {
  if (step.unsaved.empty()) return;
  if (steps_.size() == kMostSteps) steps_.erase(steps_.begin());
  steps_.push_back(std::move(step));
}

void Tuning::set(const Changes& changes, bool continues) {
  Step step = step_over(changes);
  subject_.change(changes);
  for (const auto& [name, value] : changes) resets_.erase(name);
  const bool joins =
      continues && !steps_.empty() && steps_.back().in_own_file.empty() &&
      steps_.back().in_file_for_all.empty() &&
      std::ranges::equal(std::views::keys(steps_.back().unsaved), std::views::keys(step.unsaved));
  if (!joins) remember(std::move(step));
}

bool Tuning::can_reset(const std::string& name) const {
  const auto origin = subject_.loaded().origins.find(name);
  if (origin == subject_.loaded().origins.end()) return false;
  if (origin->second == kOverrideOrigin && name != kViewKey) return !resets_.contains(name);
  return subject_.is_from_own_file(name) || subject_.value(name) != require_key(name).get(Settings());
}

void Tuning::reset(const std::string& name) {
  if (!can_reset(name)) return;
  if (subject_.loaded().origins.at(name) == kOverrideOrigin) return set({{name, std::nullopt}}, false);
  const bool is_own = subject_.is_from_own_file(name);
  set({{name, is_own ? subject_.inherited(name) : require_key(name).get(Settings())}}, false);
  resets_.insert(name);
}

Changes Tuning::hand_back(const Changes& wanted) {
  subject_.change(removal_of(wanted));
  Changes lost = wanted;
  std::erase_if(lost, [&](const auto& change) { return subject_.value(change.first) == change.second; });
  return lost;
}

void Tuning::write(const Changes& wanted, bool for_all, Step& step) {
  Changes lines = wanted;
  for (auto& [name, value] : lines) {
    const bool is_default = value == require_key(name).get(Settings());
    if (!is_set(*value) || (resets_.contains(name) && (is_default || !for_all))) value.reset();
  }
  if (for_all) step.in_file_for_all = edit_file(file_for_all(), lines);
  step.in_own_file = subject_.store(for_all ? removal_of(lines) : lines);
  // Where taking a line away lets another file's value through, the subject's file has to say so itself.
  step.in_own_file.merge(subject_.store(hand_back(wanted)));
}

std::string Tuning::save(bool for_all) {
  const Changes wanted = subject_.unsaved();
  if (wanted.empty()) return "There was nothing to save.";
  Step step = step_over(wanted);
  try {
    write(wanted, for_all && !subject_.is_for_all(), step);
  } catch (const Error&) {
    if (!step.in_own_file.empty() || !step.in_file_for_all.empty()) remember(std::move(step));
    subject_.change(wanted);
    throw;
  }
  remember(std::move(step));
  resets_.clear();

  std::string message = strf("Saved in {}.", (for_all ? file_for_all() : subject_.file()).string());
  const Changes outranked = hand_back(wanted);
  for (const auto& [name, value] : outranked) {
    const auto origin = subject_.loaded().origins.find(name);
    message += strf(" At the next start {} comes from {}, not from that file.", name,
                    origin == subject_.loaded().origins.end() ? "the defaults" : origin->second);
  }
  subject_.change(outranked);
  return message;
}

void Tuning::undo() {
  if (steps_.empty()) return;
  const Step& step = steps_.back();
  if (!step.in_file_for_all.empty()) edit_file(file_for_all(), step.in_file_for_all);
  subject_.store(step.in_own_file);
  subject_.change(step.unsaved);
  resets_ = step.resets;
  steps_.pop_back();
}

}  // namespace hdrlift::tune
