#pragma once

#include <map>
#include <string>
#include <vector>

#include "tools/tune/tuning.hpp"

namespace hdrlift::tune {

/// Everything that can be tuned, by id. The page picks an id from this list, and so never names a file. One
/// thread at a time may use it.
class Shelf {
 public:
  static constexpr const char* kIdOfAll = "all";

  /// Follows the running games and the user's folder of games. A game that has ended stays while it has
  /// unsaved changes.
  void update(const std::vector<RunningGame>& running);

  /// Null when it is not there, or no longer.
  Tuning* find(const std::string& id);
  /// Running games first, with launchers last among them; then the others by name; and last, all games. A
  /// file that a listed game uses is left out.
  std::vector<std::pair<std::string, const Tuning*>> listed() const;

 private:
  std::map<std::string, Tuning> tunings_;
};

}  // namespace hdrlift::tune
