#include "core/render/expand/scene/reader.hpp"

#include <bit>

#include "core/render/expand/scene/scene.hpp"

namespace hdrlift {
namespace {

static_assert(SceneSupply::kMostAtOnce == kMostGuests);

/// A copy that has been asked for comes within this many frames, or not at all.
constexpr uint32_t kCopyPatience = 4;
/// The time constant with which a newer model is taken up. A hitch must not make that a jump.
constexpr double kModelSeconds = 0.25, kLongestModelStep = 1.0 / 30;

const SceneOffer* openable(std::span<const SceneOffer> offers, const SceneRole& role) {
  const SceneOffer* offer = find_offer(offers, role);
  return offer && offer->can_open() ? offer : nullptr;
}

std::vector<SceneStatus::CurveStep> steps_of(const Learned& learned) {
  std::vector<SceneStatus::CurveStep> steps;
  for (size_t knot = 0; knot < kKnots; knot += 3) {
    const float stops = ToneCurve::stops_of(knot), light = rough_light(learned.green[knot]);
    const float port = learned.port.light_at(1, stops) * rough_light(learned.port.tops[1]);
    steps.push_back({stops, light, stops > learned.port.pivot_stops[1] ? std::max(light, port) : light});
  }
  return steps;
}

const char* why_off(const SceneOptions& options) {
  return options.method_allows ? "reading is off. Set expand.scene = \"auto\" to turn it on."
                               : "only expand.method = \"adaptive\" reads the scene.";
}

}  // namespace

void SceneReader::prepare(SceneSupply& supply, const Job& job, Renderer& renderer, FrameRequest& request) {
  const Plan& plan = job.plan;
  const bool surveyed = phase_ == Phase::surveying && survey_->poll(renderer);
  fade_.listen(renderer);
  block_.trial_count = 0;
  block_.present = 0;
  bool usable = false;
  opened_.fill(nullptr);
  guests_.fill({});
  if (const char* hindrance = plan.scene.reads ? supply.obstacle() : why_off(plan.scene)) {
    supply.want({});
    hindrance_ = hindrance;
    if (!plan.scene.reads) return fade_.advance(false, std::nullopt);
  } else {
    rest_seconds_ -= request.elapsed_seconds.value_or(rest_seconds_);
    advance(supply, job, surveyed);
    hindrance = open_leader(supply, plan);
    usable = chosen_ && !hindrance;
    hindrance_ = hindrance;
    copied_ = opened_[0] && opened_[0]->access == SceneOffer::Access::copied;
    if (phase_ == Phase::gathering) send_survey(supply, job);
    ask_for_copies(supply);
  }

  fade_.advance(usable, request.elapsed_seconds);
  const bool compares = block_.present && (usable || fade_.share() > 0 || plan.scene.shows_leader);
  block_.share = fade_.share();
  block_.asks = compares && fade_.ask(job.executable);
  if (compares) request.extras |= kComparing;
  if (block_.trial_count > 0) request.extras |= kSurveying;
  if (!(request.extras & (kSurveying | kComparing)) && block_.share == 0) return;

  if (request.elapsed_seconds && block_.share > 0) {
    const double seconds = std::min(*request.elapsed_seconds, kLongestModelStep);
    learned_.approach(goal_, static_cast<float>(1 - std::exp(-seconds / kModelSeconds)));
  } else {
    learned_ = goal_;
  }
  learned_.write_to(block_);
  block_.pixel_to_frame = {1 / static_cast<float>(plan.source.size.width),
                           1 / static_cast<float>(plan.source.size.height)};
  request.guests = guests_;
  request.numbers = std::as_bytes(std::span(&block_, 1));
}

void SceneReader::advance(SceneSupply& supply, const Job& job, bool surveyed) {
  if (surveyed) {
    const auto* survey = reinterpret_cast<const Survey*>(survey_->data(kSurveyResource));
    // The frame that was to fill it may never have been submitted.
    const auto learn = [this, survey] { chooser_.learn(trials_, *survey); };
    phase_ = Phase::learning;
    if (survey->seed == block_.seed) pace_ == Pace::in_step ? learn() : errand_.run(learn);
  }
  if (phase_ == Phase::learning && !errand_.is_running()) {
    survey_.reset();
    phase_ = Phase::resting;
    rest_seconds_ = chooser_.pause_seconds();
    adopt();
  }
  if (phase_ == Phase::resting && (rest_seconds_ <= 0 || options_ != job.plan.scene)) {
    // A game with no float images would otherwise be searched for ever.
    if (std::exchange(saw_nothing_, supply.offers().empty()) && saw_nothing_ && options_ == job.plan.scene)
      return;
    options_ = job.plan.scene;
    trials_ = chooser_.begin_round(supply.offers(), job.plan.source.size, options_);
    rest_seconds_ = chooser_.pause_seconds();
    frames_gathering_ = 0;
    if (!trials_.empty()) phase_ = Phase::gathering;
    if (trials_.empty() || !chooser_.leader()) adopt();
  }
}

void SceneReader::adopt() {
  const std::optional<Leader>& leader = chooser_.leader();
  leader_ = leader ? std::optional(leader->trial) : std::nullopt;
  // While the light fades to guessing, the model that it was read with stays.
  if (leader && (leader->chosen || fade_.share() == 0)) goal_ = Learned(leader->model);
  chosen_ = leader && leader->chosen;
  if (fade_.share() == 0) learned_ = goal_;
  SceneStatus status = chooser_.status();
  if (chosen_) status.curve = steps_of(goal_);
  const std::lock_guard lock(status_mutex_);
  std::swap(status_, status);
}

uint32_t SceneReader::guest_for(SceneSupply& supply, const SceneOffer& offer) {
  // The first is the leader's, whether or not it is there.
  const auto* slot = std::ranges::find(opened_, &offer);
  if (slot == opened_.end()) slot = std::find(opened_.begin() + 1, opened_.end(), nullptr);
  const auto index = static_cast<uint32_t>(slot - opened_.begin());
  if (index < kMostGuests && !opened_[index]) {
    guests_[index] = supply.open(static_cast<size_t>(&offer - supply.offers().data()));
    opened_[index] = &offer;
  }
  return index;
}

const char* SceneReader::open_leader(SceneSupply& supply, const Plan& plan) {
  // More comings and goings than this in 32 frames would flicker.
  constexpr int kMostChanges = 7;
  const std::span<const SceneOffer> offers = supply.offers();
  const SceneOffer* drawn = leader_ ? find_offer(offers, leader_->role) : nullptr;
  const SceneOffer* offer =
      drawn && drawn->can_open() && drawn->access != SceneOffer::Access::thumbnail ? drawn : nullptr;
  const bool needed = chosen_ || plan.scene.shows_leader;
  attendance_ = chosen_ ? attendance_ << 1 | (offer != nullptr) : UINT32_MAX;
  if (!needed) return nullptr;
  if (!offer && !chosen_) return nullptr;
  if (!offer)
    return drawn ? "this frame has no copy of its scene." : "the game did not draw its scene in this frame.";

  guests_[0] = supply.open(static_cast<size_t>(offer - offers.data()));
  opened_[0] = offer;
  block_.leader = place(*offer, offers, plan.source.size, leader_->arrangement);
  block_.present = 1;
  if (std::popcount((attendance_ ^ attendance_ >> 1) << 1) > kMostChanges)
    return "only some frames have a scene of their own, as with frame generation.";
  return nullptr;
}

void SceneReader::send_survey(SceneSupply& supply, const Job& job) {
  const std::span<const SceneOffer> offers = supply.offers();
  const auto is_missing = [&](const Trial& trial) { return !openable(offers, trial.role); };
  if (std::ranges::any_of(trials_, is_missing) && ++frames_gathering_ <= kCopyPatience) return;
  std::erase_if(trials_, [&](const Trial& trial) {
    return is_missing(trial) || guest_for(supply, *openable(offers, trial.role)) == kMostGuests;
  });
  for (const Trial& trial : trials_) {
    const SceneOffer& offer = *openable(offers, trial.role);
    glsl::Placement& placement = block_.trials.at(static_cast<size_t>(block_.trial_count++));
    placement = place(offer, offers, job.plan.source.size, trial.arrangement);
    placement.image[0] = static_cast<int32_t>(guest_for(supply, offer));
  }
  ++block_.seed;
  survey_.emplace(job.executable);
  phase_ = Phase::surveying;
}

void SceneReader::ask_for_copies(SceneSupply& supply) {
  std::array<SceneWish, SceneSupply::kMostAtOnce> wishes;
  size_t count = 0;
  const auto add = [&](const SceneRole& role, bool for_picture) {
    const SceneOffer* offer = find_offer(supply.offers(), role);
    const SceneRole& wanted = offer ? offer->role : role;
    if (count < wishes.size() &&
        std::ranges::count(std::span(wishes).first(count), wanted, &SceneWish::role) == 0)
      wishes[count++] = {wanted, for_picture};
  };
  if (leader_ && (chosen_ || options_.shows_leader)) add(leader_->role, true);
  if (phase_ == Phase::gathering) {
    for (const Trial& trial : trials_) add(trial.role, false);
  }
  supply.want({wishes.data(), count});
}

SceneStatus SceneReader::status() const {
  if (const char* hindrance = hindrance_) return {.reason = hindrance};
  const std::lock_guard lock(status_mutex_);
  SceneStatus status = status_;
  status.copied = copied_;
  return status;
}

}  // namespace hdrlift
