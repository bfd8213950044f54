#pragma once

#include "core/image/scene_status.hpp"
#include "core/render/expand/scene/model.hpp"
#include "core/render/expand/scene/options.hpp"
#include "core/render/expand/scene/placement.hpp"

namespace hdrlift {

/// One way in which the frame may have come from a candidate.
struct Trial {
  SceneRole role;
  Arrangement arrangement;

  bool operator==(const Trial&) const = default;
};

/// The best candidate so far.
struct Leader {
  Trial trial;
  SceneModel model;
  /// It explains the frame well enough for its light to be used.
  bool chosen = false;
  /// From its latest trial, for a round in which it is not tried.
  float merit = 0;
};

/// The offer of `role`, or else one that differs only a little in size, as after a change of resolution.
const SceneOffer* find_offer(std::span<const SceneOffer> offers, const SceneRole& role);

/// Finds the scene buffer among a game's images, by what they hold. It works in rounds: `begin_round` picks
/// trials, the GPU surveys them, and `learn` takes the result. It touches no GPU, and one thread at a time
/// may use it.
class Chooser {
 public:
  /// Forgets the candidates that are ruled out, and picks the next ones to try: the leader first, and at most
  /// SceneSupply::kMostAtOnce roles, of which one at most has to be copied whole.
  std::vector<Trial> begin_round(std::span<const SceneOffer> offers, Extent frame,
                                 const SceneOptions& options);
  /// `trials` are those that could be surveyed, in the survey's order.
  void learn(std::span<const Trial> trials, const Survey& survey);

  const std::optional<Leader>& leader() const { return leader_; }
  /// How long the next round can wait.
  double pause_seconds() const;
  /// All but what only the present frame can tell.
  SceneStatus status() const;

 private:
  struct Candidate {
    SceneRole role;
    /// Why it is not tried. Empty when it is.
    std::string ruled_out;
    /// The round in which it was last picked, or 0.
    uint32_t picked = 0;
    std::optional<float> explains;
    /// It has held more than a finished picture can, while it explained the frame.
    bool had_range = false;
    bool needs_copy = false;
    bool needs_whole_copy = false;
    bool looks_finished = false;
  };

  /// How one trial went.
  struct Result {
    size_t index = 0;
    float explains = 0;
    float merit = 0;
  };

  void take_roll(std::span<const SceneOffer> offers, Extent frame, const SceneOptions& options);
  void rule_out_costly_rivals();
  Candidate* find(const SceneRole& role);
  std::optional<Result> judge(const Trial& trial, const Sites& sites, size_t index);
  void follow_leader(const Sites& sites, float sketched);
  bool has_untried() const;

  std::vector<Candidate> candidates_;
  std::optional<Leader> leader_;
  bool pinned_ = false;
  uint32_t round_ = 0;
  /// Since the leader was found, and in a row in which it has fallen short.
  uint32_t rounds_led_ = 0, rounds_short_ = 0;
};

}  // namespace hdrlift
