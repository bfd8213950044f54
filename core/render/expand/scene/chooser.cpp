#include "core/render/expand/scene/chooser.hpp"

#include "core/base/text.hpp"
#include "core/gpu/scene_formats.hpp"
#include "core/render/expand/scene/names.hpp"
#include "core/render/expand/scene/range.hpp"

namespace hdrlift {
namespace {

/// The share of the frame that a candidate must explain to be chosen, to be chosen before its rivals have
/// been tried, and to stay chosen.
constexpr float kToChoose = 0.6F, kBeyondDoubt = 0.85F, kToStay = 0.45F;
/// By how much a rival must beat the leader.
constexpr float kLead = 0.02F;

double scale_between(Extent first, Extent second) {
  const double ratio = static_cast<double>(first.width) / std::max(second.width, 1U);
  return std::max(ratio, 1 / ratio);
}

std::string why_ruled_out(const SceneOffer& offer, std::span<const SceneOffer> all, Extent frame,
                          const SceneOptions& options) {
  if (is_named(offer.role, options.exclude)) return "expand.scene_exclude names it";
  if (!options.pin.empty() && !is_named(offer.role, options.pin)) return "expand.scene_pin names another";
  if (arrangements_for(offer, all, frame).empty())
    return "it is too small, or of another shape than the window";
  if (offer.access == SceneOffer::Access::never)
    return strf("it cannot be read: {}", offer.obstacle ? offer.obstacle : "its contents are in doubt");
  return {};
}

}  // namespace

const SceneOffer* find_offer(std::span<const SceneOffer> offers, const SceneRole& role) {
  // Half the size is another image: the first step of a bloom.
  double nearest = 1.8;
  const SceneOffer* found = nullptr;
  for (const SceneOffer& offer : offers) {
    if (offer.role == role) return &offer;
    const double scale = scale_between(offer.role.size, role.size);
    if (offer.role.format != role.format || offer.role.place != role.place || scale >= nearest) continue;
    nearest = scale;
    found = &offer;
  }
  return found;
}

Chooser::Candidate* Chooser::find(const SceneRole& role) {
  const auto found = std::ranges::find(candidates_, role, &Candidate::role);
  return found == candidates_.end() ? nullptr : &*found;
}

void Chooser::take_roll(std::span<const SceneOffer> offers, Extent frame, const SceneOptions& options) {
  pinned_ = !options.pin.empty();
  const SceneOffer* led = leader_ ? find_offer(offers, leader_->trial.role) : nullptr;
  if (led) leader_->trial.role = led->role;

  std::vector<Candidate> present;
  for (const SceneOffer& offer : offers) {
    const Candidate* known = find(offer.role);
    Candidate& candidate = present.emplace_back(known ? *known : Candidate{.role = offer.role});
    candidate.needs_copy = offer.access != SceneOffer::Access::in_place;
    candidate.needs_whole_copy = candidate.needs_copy && offer.copies_whole;
    candidate.ruled_out = why_ruled_out(offer, offers, frame, options);
    if (&offer != led) continue;
    candidate.had_range |= leader_->chosen && !known;
    // An image that cannot be read in one frame may be fine in the next.
    if (!candidate.ruled_out.empty() && offer.access != SceneOffer::Access::never) leader_.reset();
    led = nullptr;
  }
  candidates_ = std::move(present);
  rule_out_costly_rivals();
}

/// There is video memory for one whole copy. While the scene is read in place, a rival may use it once.
void Chooser::rule_out_costly_rivals() {
  const Candidate* led = leader_ && leader_->chosen ? find(leader_->trial.role) : nullptr;
  if (!led) return;
  for (Candidate& rival : candidates_) {
    if (&rival != led && rival.needs_whole_copy && rival.ruled_out.empty() &&
        (rival.picked > 0 || led->needs_copy))
      rival.ruled_out = "trying it takes a large copy, and another explains the frame";
  }
}

bool Chooser::has_untried() const {
  return std::ranges::any_of(candidates_, [](const Candidate& candidate) {
    return candidate.ruled_out.empty() && candidate.picked == 0;
  });
}

std::vector<Trial> Chooser::begin_round(std::span<const SceneOffer> offers, Extent frame,
                                        const SceneOptions& options) {
  take_roll(offers, frame, options);
  ++round_;
  std::vector<Trial> trials;
  Candidate* led = leader_ ? find(leader_->trial.role) : nullptr;
  const bool settled = led && led->ruled_out.empty() && leader_->chosen && rounds_short_ == 0;
  if (led && led->ruled_out.empty()) trials.push_back(leader_->trial);
  // A rival may cost a copy, so a good leader is seldom challenged.
  const uint32_t every = settled && leader_->model.explains.value_or(1) > kBeyondDoubt ? 10 : 3;
  if (settled && !has_untried() && round_ % every != 0) return trials;

  // Those that have waited longest; then the largest, and the last to be finished.
  std::vector<size_t> order;
  for (size_t index = offers.size(); index-- > 0;) {
    if (candidates_[index].ruled_out.empty()) order.push_back(index);
  }
  const auto rank = [&](size_t index) {
    return std::pair(candidates_[index].picked,
                     -static_cast<double>(std::min(offers[index].drawn.size.pixels(), frame.pixels())));
  };
  std::ranges::stable_sort(order, {}, rank);
  size_t roles = 1;
  const Candidate* copied_whole = nullptr;
  for (const size_t index : order) {
    if (candidates_[index].needs_whole_copy && copied_whole) continue;
    const std::vector<Arrangement> arrangements = arrangements_for(offers[index], offers, frame);
    if (roles == SceneSupply::kMostAtOnce || trials.size() + arrangements.size() > kMostTrials) break;
    if (&candidates_[index] != led) ++roles;
    if (candidates_[index].needs_whole_copy) copied_whole = &candidates_[index];
    candidates_[index].picked = round_;
    for (const Arrangement arrangement : arrangements) {
      const Trial trial{offers[index].role, arrangement};
      if (std::ranges::count(trials, trial) == 0) trials.push_back(trial);
    }
  }
  if (led && led->needs_whole_copy && copied_whole && copied_whole != led) std::erase(trials, leader_->trial);
  return trials;
}

std::optional<Chooser::Result> Chooser::judge(const Trial& trial, const Sites& sites, size_t index) {
  // A finished picture has its pivot at 0.3 as light, and at 0.58 as signal.
  constexpr float kLeastFinishedPivot = 0.18F, kMostFinishedPivot = 0.8F;
  const Uncovered seen(sites);
  const SceneModel model = sketch_model(seen, leader_ && leader_->chosen ? leader_->model.look : Look{});
  Candidate* candidate = find(trial.role);
  if (!candidate || !model.explains) return std::nullopt;
  const float explains = *model.explains;
  const float pivot = model.pivot();
  const SceneRange held = range_of(model, seen);
  const bool has_range = held == SceneRange::beyond_frame;
  // A scene is remembered through dim views. A copy of the frame must not be, for one view in which its HUD
  // glows.
  constexpr float kExactly = 0.97F;
  if (held == SceneRange::clamped && explains > kExactly) candidate->had_range = false;
  candidate->had_range |= explains >= kToChoose && has_range;
  const SceneFormat* format = find_scene_format(trial.role.format);
  const bool may_be_finished =
      (format && !format->is_float) || (pivot > kLeastFinishedPivot && pivot < kMostFinishedPivot);
  const bool finished = !pinned_ && !candidate->had_range && !has_range && may_be_finished;
  if (explains >= candidate->explains.value_or(0)) {
    candidate->explains = explains;
    candidate->looks_finished = finished && explains >= kToStay;
  }
  if (finished) return Result{index, 0, 0};
  // Of two that explain the frame alike, the one with more light above the pivot has been through less, and
  // the one that needs no copy costs less.
  const float range = std::clamp(std::log2(seen.top / pivot), 0.0F, 5.0F);
  return Result{index, explains, explains * (1 + 0.02F * range) - (candidate->needs_copy ? 1.5F * kLead : 0)};
}

void Chooser::follow_leader(const Sites& sites, float sketched) {
  constexpr uint32_t kPatience = 2;
  SceneModel& model = leader_->model;
  if (sketched < kToStay) {
    // A menu must not teach it another curve.
    model.explains = sketched;
    if (++rounds_short_ >= kPatience) leader_->chosen = false;
    return;
  }
  rounds_short_ = 0;
  refine_model(model, Uncovered(sites), rounds_led_++);
}

void Chooser::learn(std::span<const Trial> trials, const Survey& survey) {
  for (const Trial& trial : trials) {
    if (Candidate* candidate = find(trial.role)) candidate->explains.reset();
  }
  std::optional<Result> led, best;
  for (size_t index = 0; index < trials.size(); ++index) {
    const std::optional<Result> result = judge(trials[index], survey.trials.at(index), index);
    if (leader_ && trials[index] == leader_->trial) {
      led = result;
    } else if (result && (!best || result->merit > best->merit)) {
      best = result;
    }
  }

  if (leader_ && std::ranges::count(trials, leader_->trial) > 0) leader_->merit = led ? led->merit : 0;
  const Candidate* leading = leader_ ? find(leader_->trial.role) : nullptr;
  const bool sat_out = leading && leading->needs_whole_copy && leading->ruled_out.empty();

  // What has been learned of a real scene is kept through a menu, unless a rival explains that menu.
  const float to_beat =
      std::max(led || sat_out ? leader_->merit + kLead : 0, rounds_led_ > 0 ? kToChoose : 0);
  if (best && (!leader_ || best->merit > to_beat)) {
    const Uncovered seen(survey.trials.at(best->index));
    const bool promising = best->explains >= kToStay;
    leader_ = Leader{trials[best->index], promising ? fit_model(seen) : sketch_model(seen),
                     promising && leader_ && leader_->chosen, best->merit};
    if (!promising) leader_->model.explains = best->explains;
    rounds_led_ = promising;
    rounds_short_ = 0;
  } else if (led && rounds_led_ == 0 && led->explains >= kToStay) {
    leader_->model = fit_model(Uncovered(survey.trials.at(led->index)));
    rounds_led_ = 1;
    rounds_short_ = 0;
  } else if (led) {
    follow_leader(survey.trials.at(led->index), led->explains);
  }
  if (leader_ && rounds_short_ == 0)
    leader_->chosen |= leader_->model.explains.value_or(0) >= (pinned_         ? kToStay
                                                               : has_untried() ? kBeyondDoubt
                                                                               : kToChoose);
}

double Chooser::pause_seconds() const {
  constexpr uint32_t kEagerRounds = 4;
  const bool learning = leader_ && leader_->chosen && (rounds_led_ < kEagerRounds || rounds_short_ > 0);
  return has_untried() || learning ? 0 : 0.15;
}

SceneStatus Chooser::status() const {
  SceneStatus status;
  const bool chosen = leader_ && leader_->chosen;
  const Candidate* best = nullptr;
  for (const Candidate& candidate : candidates_) {
    std::string verdict = candidate.ruled_out;
    if (verdict.empty()) {
      if (!best || candidate.explains > best->explains) best = &candidate;
      if (candidate.looks_finished) {
        verdict = "it holds nothing brighter than the finished picture";
      } else if (!candidate.explains) {
        verdict = candidate.picked ? "the frame was too plain to tell" : "it has not been tried yet";
      } else {
        verdict = *candidate.explains < kToChoose ? "it does not explain the frame" : "another is as good";
      }
    }
    if (chosen && candidate.ruled_out.empty() && candidate.role == leader_->trial.role) verdict.clear();
    status.candidates.push_back({name_of(candidate.role), candidate.explains, std::move(verdict)});
  }

  if (chosen) {
    status.image = name_of(leader_->trial.role);
    status.flipped = leader_->trial.arrangement.flipped;
    status.explains = leader_->model.explains;
  } else if (candidates_.empty()) {
    status.reason = "the game draws no float image in this frame, and none of 10 or 16 bits.";
  } else if (!best) {
    status.reason = pinned_ ? "expand.scene_pin names no image that can be used."
                            : "none of the game's images can be used.";
  } else {
    const SceneStatus::Candidate& row = status.candidates[static_cast<size_t>(best - candidates_.data())];
    status.explains = row.explains;
    status.reason = best->explains >= kToChoose && !best->looks_finished
                        ? "the game's images are still being tried."
                        : strf("the best image is {}, but {}.", row.name, row.verdict);
  }
  return status;
}

}  // namespace hdrlift
